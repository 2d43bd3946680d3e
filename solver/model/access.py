"""Which trailers may stop where."""

from irpsim import Instance


def admitted_trailers(instance: Instance, point: int) -> list[int]:
    """Those that the site allows, and that carry one of its products."""
    site = instance.sites[point]
    return [
        number
        for number, trailer in enumerate(instance.trailers)
        if (site.allowed_trailers is None or number in site.allowed_trailers)
        and (site.products is None or trailer.product in site.products)
    ]

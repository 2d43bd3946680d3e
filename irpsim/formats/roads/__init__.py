"""How far it is from one site to another: as the crow flies, in `globe`."""

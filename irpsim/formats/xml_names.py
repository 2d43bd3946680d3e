"""The challenge's XML element names, by the names that our types give the same fields."""

INSTANCE_ROOT = "IRP_Roadef_Challenge_Instance"
PROGRAM_ROOT = "IRP_Roadef_Challenge_Output"

# These have the same name in both.
PLAIN_FIELDS = (
    "arrival",
    "bases",
    "customers",
    "driver",
    "drivers",
    "end",
    "horizon",
    "index",
    "orders",
    "point",
    "sources",
    "start",
    "trailer",
    "trailers",
    "unit",
)
FIELDS = {
    "allowed_trailers": "allowedTrailers",
    "allows_layover": "LayoverCustomer",
    "call_in": "callIn",
    "capacity": "Capacity",
    "distance_cost": "DistanceCost",
    "distances": "DistMatrices",
    "earliest": "earliestTime",
    "flexibility": "orderQuantityFlexibility",
    "forecast": "Forecast",
    "initial_level": "InitialTankQuantity",
    "initial_quantity": "InitialQuantity",
    "latest": "latestTime",
    "layover_cost": "LayoverCost",
    "layover_duration": "LayoverDuration",
    "max_driving": "maxDrivingDuration",
    "min_drop": "MinOperationQuantity",
    "min_rest": "minInterSHIFTDURATION",
    "quantity": "Quantity",
    "safety_level": "SafetyLevel",
    "setup_time": "setupTime",
    "shifts": "Shifts",
    "stops": "operations",
    "time_cost": "TimeCost",
    "travel_times": "timeMatrices",
    "windows": "timewindows",
}

DRIVER = "IRP_Roadef_Challenge_Instance_driver"
CUSTOMER = "IRP_Roadef_Challenge_Instance_Customers"

# The element that each list repeats.
ITEMS = {
    "ArrayOfDouble": "double",
    "ArrayOfInt": "int",
    "DistMatrices": "ArrayOfDouble",
    "Forecast": "double",
    "Shifts": "IRP_Roadef_Challenge_Shift_",
    "allowedTrailers": "int",
    "customers": CUSTOMER,
    "drivers": DRIVER,
    "operations": "IRP_Roadef_Challenge_Operation_",
    "orders": "Order",
    "sources": "IRP_Roadef_Challenge_Instance_Sources",
    "timeMatrices": "ArrayOfInt",
    "timewindows": "TimeWindow",
    "trailer": "int",
    "trailers": "IRP_Roadef_Challenge_Instance_Trailers",
}


def tag(parent: str, field: str) -> str:
    return "trailer" if (parent, field) == (DRIVER, "trailers") else FIELDS.get(field, field)


def in_version_1(parent: str, field: str) -> bool:
    """Of the fields that only some instances have, version 1 knows just this one."""
    return (parent, field) == (CUSTOMER, "allowed_trailers")

"""What the feeds' readers give, and their groups' items. Generated: do not edit."""

from mypy_extensions import mypyc_attr


@mypyc_attr(acyclic=True)
class DefinedLeg:
    __slots__ = ("leg_ratio", "leg_security_type", "leg_symbol")

    def __init__(
        self, leg_symbol: str = "", leg_ratio: int = 0, leg_security_type: str = ""
    ) -> None:
        self.leg_symbol = leg_symbol
        self.leg_ratio = leg_ratio
        self.leg_security_type = leg_security_type


@mypyc_attr(acyclic=True)
class OrderMessage:
    time_offset: int = 0
    order_id: int = 0
    side_indicator: str = ""
    quantity: int = 0
    symbol: str = ""
    price: int = 0
    add_flags: int = 0
    participant_id: str = ""
    customer_indicator: str = ""
    client_id: str = ""
    executed_quantity: int = 0
    execution_id: int = 0
    trade_condition: str = ""
    remaining_quantity: int = 0
    canceled_quantity: int = 0
    modify_flags: int = 0
    reserved: int = 0
    name: str = ""


@mypyc_attr(acyclic=True)
class RecoveryRequest:
    session_sub_id: str = ""
    username: str = ""
    password: str = ""
    unit: int = 0
    sequence: int = 0
    count: int = 0
    name: str = ""

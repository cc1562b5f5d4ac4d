"""The BOE messages from a member, whatever their dialect. Generated: do not edit."""

from mypy_extensions import mypyc_attr

from protocol.generated.records import Instructions, Leg, ParamGroup, Party, Quote, Unit
from protocol.wire import Request


@mypyc_attr(acyclic=True)
class LoginRequest(Request):
    session_sub_id: str = ""
    username: str = ""
    password: str = ""
    param_groups: tuple[ParamGroup, ...] = ()
    replay_instruction: str = ""
    units: tuple[Unit, ...] = ()


@mypyc_attr(acyclic=True)
class LogoutRequest(Request):
    pass


@mypyc_attr(acyclic=True)
class ClientHeartbeat(Request):
    pass


@mypyc_attr(acyclic=True)
class NewOrder(Request):
    cl_ord_id: str = ""
    side: str = ""
    order_qty: int = 0
    price: int = 0
    symbol: str = ""
    account: str = ""
    maturity_date: int = 0
    strike_price: int = 0
    put_or_call: str = ""
    risk_reset: str = ""
    echo_text: str = ""
    clearing_optional_data: str = ""
    key: str = ""
    """The same for requests with the same instructions."""

    def instructions(self) -> Instructions:
        return Instructions()

    def unprintable(self) -> str:
        """The first field that is not printable ASCII, or a blank."""
        return ""


@mypyc_attr(acyclic=True)
class CancelOrder(Request):
    orig_cl_ord_id: str = ""
    clearing_firm: str | None = None
    mass_cancel_lockout: str | None = None
    mass_cancel: str | None = None
    risk_root: str = ""
    mass_cancel_id: str = ""
    routing_firm_id: str = ""
    mass_cancel_inst: str = ""
    send_time: int = 0
    custom_group_ids: tuple[int, ...] = ()
    target_matching_unit: int = 0

    def unprintable(self) -> str:
        """The first field that is not printable ASCII, or a blank."""
        return ""


@mypyc_attr(acyclic=True)
class QuoteUpdate(Request):
    quote_update_id: str = ""
    clearing_firm: str = ""
    clearing_account: str = ""
    cmta_number: int = 0
    account: str = ""
    custom_group_id: int = 0
    capacity: str | None = None
    send_time: int = 0
    posting_instruction: str = ""
    session_eligibility: str = ""
    quotes: tuple[Quote, ...] = ()
    size_modifier: str = ""


@mypyc_attr(acyclic=True)
class ModifyOrder(Request):
    cl_ord_id: str = ""
    orig_cl_ord_id: str = ""
    clearing_firm: str = ""
    order_qty: int | None = None
    price: int = 0
    ord_type: str = ""
    cancel_orig_on_reject: str = ""
    exec_inst: str | None = None
    max_floor: int | None = None
    stop_px: int | None = None
    routing_firm_id: str = ""
    frequent_trader_id: str | None = None


@mypyc_attr(acyclic=True)
class NewComplexOrder(Request):
    cl_ord_id: str = ""
    side: str = ""
    order_qty: int = 0
    legs: tuple[Leg, ...] = ()
    price: int | None = None
    symbol: str = ""
    account: str = ""
    echo_text: str = ""
    risk_reset: str = ""
    clearing_optional_data: str = ""
    key: str = ""
    """The same for requests with the same instructions."""

    def instructions(self) -> Instructions:
        return Instructions()

    def unprintable(self) -> str:
        """The first field that is not printable ASCII, or a blank."""
        return ""


@mypyc_attr(acyclic=True)
class NewOrderCross(Request):
    cross_id: str = ""
    cross_type: str = ""
    cross_prioritization: str = ""
    price: int = 0
    order_qty: int = 0
    groups: tuple[Party, ...] = ()
    symbol: str = ""
    maturity_date: int = 0
    strike_price: int = 0
    put_or_call: str = ""
    exec_inst: str = ""
    attributed_quote: str = ""
    target_party_id: str = ""
    prevent_match: str = ""
    auto_match: str = ""
    auto_match_price: int = 0
    last_priority: str = ""
    routing_firm_id: str = ""
    clearing_optional_data: str = ""
    client_id_attr: str = ""
    equity_trade_price: int = 0
    equity_trade_size: int = 0
    equity_trade_venue: str = ""
    equity_transact_time: int = 0
    equity_buy_clearing_firm: str = ""
    equity_sell_clearing_firm: str = ""
    session_eligibility: str = ""
    compression: str = ""
    order_router_subsidy: str = ""
    drill_thru_protection: int = 0
    equity_ex_destination: str = ""
    cross_initiator: str = ""
    cross_on_behalf_of_id: str = ""
    use_drill_thru_override: str = ""
    legs: tuple[Leg, ...] = ()

    def instructions(self) -> Instructions:
        return Instructions()


@mypyc_attr(acyclic=True)
class NewComplexInstrument(Request):
    cl_ord_id: str = ""
    legs: tuple[Leg, ...] = ()
    clearing_firm: str = ""


@mypyc_attr(acyclic=True)
class ResetRisk(Request):
    risk_status_id: str = ""
    risk_reset: str = ""
    target_matching_unit: int = 0
    clearing_firm: str = ""
    risk_root: str = ""
    custom_group_id: int = 0

"""The parts that BOE messages of both dialects are made of. Generated: do not edit."""

from typing import Final

from mypy_extensions import mypyc_attr


@mypyc_attr(acyclic=True)
class Instructions:
    """The fields that a member repeats from order to order.

    `legs` has a complex order's LegPositionEffects, with a space for a blank one.
    """

    clearing_firm: str = ""
    clearing_account: str = ""
    exec_inst: str = ""
    ord_type: str = ""
    time_in_force: str = ""
    min_qty: int = 0
    max_floor: int = 0
    capacity: str = ""
    routing_inst: str = ""
    display_indicator: str = ""
    max_remove_pct: int | None = None
    prevent_match: str = ""
    expire_time: int = 0
    open_close: str = ""
    cmta_number: int = 0
    target_party_id: str = ""
    session_eligibility: str = ""
    attributed_quote: str = ""
    display_range: int = 0
    stop_px: int = 0
    rout_strategy: str = ""
    route_delivery_method: str = ""
    ex_destination: str = ""
    auction_id: int = 0
    routing_firm_id: str = ""
    custom_group_id: int = 0
    client_id_attr: str = ""
    frequent_trader_id: str = ""
    compression: str = ""
    floor_destination: str = ""
    floor_routing_inst: str = ""
    order_origin: str = ""
    order_router_subsidy: str = ""
    price_type: str = ""
    held: str = ""
    drill_thru_protection: int | None = None
    equity_party_id: str = ""
    combo_order: str = ""
    equity_ex_destination: str = ""
    equity_leg_short_sell: str = ""
    multi_class_sprd: str = ""
    strategy_id: str = ""
    tied_hedge: str = ""
    cross_initiator: str = ""
    cross_on_behalf_of_id: str = ""
    stop_px_type: str = ""
    use_drill_thru_override: str | None = None
    cross_id: str = ""
    cross_type: str = ""
    cross_prioritization: str = ""
    alloc_qty: int = 0
    give_up_firm_id: str = ""
    posting_instruction: str = ""
    legs: str = ""

    def copy(self) -> "Instructions":
        other = Instructions()
        other.clearing_firm = self.clearing_firm
        other.clearing_account = self.clearing_account
        other.exec_inst = self.exec_inst
        other.ord_type = self.ord_type
        other.time_in_force = self.time_in_force
        other.min_qty = self.min_qty
        other.max_floor = self.max_floor
        other.capacity = self.capacity
        other.routing_inst = self.routing_inst
        other.display_indicator = self.display_indicator
        other.max_remove_pct = self.max_remove_pct
        other.prevent_match = self.prevent_match
        other.expire_time = self.expire_time
        other.open_close = self.open_close
        other.cmta_number = self.cmta_number
        other.target_party_id = self.target_party_id
        other.session_eligibility = self.session_eligibility
        other.attributed_quote = self.attributed_quote
        other.display_range = self.display_range
        other.stop_px = self.stop_px
        other.rout_strategy = self.rout_strategy
        other.route_delivery_method = self.route_delivery_method
        other.ex_destination = self.ex_destination
        other.auction_id = self.auction_id
        other.routing_firm_id = self.routing_firm_id
        other.custom_group_id = self.custom_group_id
        other.client_id_attr = self.client_id_attr
        other.frequent_trader_id = self.frequent_trader_id
        other.compression = self.compression
        other.floor_destination = self.floor_destination
        other.floor_routing_inst = self.floor_routing_inst
        other.order_origin = self.order_origin
        other.order_router_subsidy = self.order_router_subsidy
        other.price_type = self.price_type
        other.held = self.held
        other.drill_thru_protection = self.drill_thru_protection
        other.equity_party_id = self.equity_party_id
        other.combo_order = self.combo_order
        other.equity_ex_destination = self.equity_ex_destination
        other.equity_leg_short_sell = self.equity_leg_short_sell
        other.multi_class_sprd = self.multi_class_sprd
        other.strategy_id = self.strategy_id
        other.tied_hedge = self.tied_hedge
        other.cross_initiator = self.cross_initiator
        other.cross_on_behalf_of_id = self.cross_on_behalf_of_id
        other.stop_px_type = self.stop_px_type
        other.use_drill_thru_override = self.use_drill_thru_override
        other.cross_id = self.cross_id
        other.cross_type = self.cross_type
        other.cross_prioritization = self.cross_prioritization
        other.alloc_qty = self.alloc_qty
        other.give_up_firm_id = self.give_up_firm_id
        other.posting_instruction = self.posting_instruction
        other.legs = self.legs
        return other

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Instructions)
            and self.clearing_firm == other.clearing_firm
            and self.clearing_account == other.clearing_account
            and self.exec_inst == other.exec_inst
            and self.ord_type == other.ord_type
            and self.time_in_force == other.time_in_force
            and self.min_qty == other.min_qty
            and self.max_floor == other.max_floor
            and self.capacity == other.capacity
            and self.routing_inst == other.routing_inst
            and self.display_indicator == other.display_indicator
            and self.max_remove_pct == other.max_remove_pct
            and self.prevent_match == other.prevent_match
            and self.expire_time == other.expire_time
            and self.open_close == other.open_close
            and self.cmta_number == other.cmta_number
            and self.target_party_id == other.target_party_id
            and self.session_eligibility == other.session_eligibility
            and self.attributed_quote == other.attributed_quote
            and self.display_range == other.display_range
            and self.stop_px == other.stop_px
            and self.rout_strategy == other.rout_strategy
            and self.route_delivery_method == other.route_delivery_method
            and self.ex_destination == other.ex_destination
            and self.auction_id == other.auction_id
            and self.routing_firm_id == other.routing_firm_id
            and self.custom_group_id == other.custom_group_id
            and self.client_id_attr == other.client_id_attr
            and self.frequent_trader_id == other.frequent_trader_id
            and self.compression == other.compression
            and self.floor_destination == other.floor_destination
            and self.floor_routing_inst == other.floor_routing_inst
            and self.order_origin == other.order_origin
            and self.order_router_subsidy == other.order_router_subsidy
            and self.price_type == other.price_type
            and self.held == other.held
            and self.drill_thru_protection == other.drill_thru_protection
            and self.equity_party_id == other.equity_party_id
            and self.combo_order == other.combo_order
            and self.equity_ex_destination == other.equity_ex_destination
            and self.equity_leg_short_sell == other.equity_leg_short_sell
            and self.multi_class_sprd == other.multi_class_sprd
            and self.strategy_id == other.strategy_id
            and self.tied_hedge == other.tied_hedge
            and self.cross_initiator == other.cross_initiator
            and self.cross_on_behalf_of_id == other.cross_on_behalf_of_id
            and self.stop_px_type == other.stop_px_type
            and self.use_drill_thru_override == other.use_drill_thru_override
            and self.cross_id == other.cross_id
            and self.cross_type == other.cross_type
            and self.cross_prioritization == other.cross_prioritization
            and self.alloc_qty == other.alloc_qty
            and self.give_up_firm_id == other.give_up_firm_id
            and self.posting_instruction == other.posting_instruction
            and self.legs == other.legs
        )


INSTRUCTION_NAMES: Final = {
    "ClearingFirm": "clearing_firm",
    "ClearingAccount": "clearing_account",
    "ExecInst": "exec_inst",
    "OrdType": "ord_type",
    "TimeInForce": "time_in_force",
    "MinQty": "min_qty",
    "MaxFloor": "max_floor",
    "Capacity": "capacity",
    "RoutingInst": "routing_inst",
    "DisplayIndicator": "display_indicator",
    "MaxRemovePct": "max_remove_pct",
    "PreventMatch": "prevent_match",
    "ExpireTime": "expire_time",
    "OpenClose": "open_close",
    "CMTANumber": "cmta_number",
    "TargetPartyID": "target_party_id",
    "SessionEligibility": "session_eligibility",
    "AttributedQuote": "attributed_quote",
    "DisplayRange": "display_range",
    "StopPx": "stop_px",
    "RoutStrategy": "rout_strategy",
    "RouteDeliveryMethod": "route_delivery_method",
    "ExDestination": "ex_destination",
    "AuctionId": "auction_id",
    "RoutingFirmID": "routing_firm_id",
    "CustomGroupID": "custom_group_id",
    "ClientIDAttr": "client_id_attr",
    "FrequentTraderID": "frequent_trader_id",
    "Compression": "compression",
    "FloorDestination": "floor_destination",
    "FloorRoutingInst": "floor_routing_inst",
    "OrderOrigin": "order_origin",
    "ORS": "order_router_subsidy",
    "PriceType": "price_type",
    "Held": "held",
    "AuctionID": "auction_id",
    "OrderRouterSubsidy": "order_router_subsidy",
    "DrillThruProtection": "drill_thru_protection",
    "EquityPartyId": "equity_party_id",
    "ComboOrder": "combo_order",
    "EquityExDestination": "equity_ex_destination",
    "EquityLegShortSell": "equity_leg_short_sell",
    "MultiClassSprd": "multi_class_sprd",
    "StrategyID": "strategy_id",
    "TiedHedge": "tied_hedge",
    "CrossInitiator": "cross_initiator",
    "CrossOnBehalfOfID": "cross_on_behalf_of_id",
    "StopPxType": "stop_px_type",
    "UseDrillThruOverride": "use_drill_thru_override",
    "EquityPartyID": "equity_party_id",
    "CrossID": "cross_id",
    "CrossType": "cross_type",
    "CrossPrioritization": "cross_prioritization",
    "AllocQty": "alloc_qty",
    "GiveUpFirmID": "give_up_firm_id",
    "PostingInstruction": "posting_instruction",
    "Legs": "legs",
}
"""The attribute that holds each field, by its name in either dialect."""


@mypyc_attr(acyclic=True)
class OrderFields:
    """An order, as its reports repeat it."""

    __slots__ = (
        "account",
        "cl_ord_id",
        "clearing_optional_data",
        "echo_text",
        "instructions",
        "maturity_date",
        "ord_type",
        "order_qty",
        "orig_cl_ord_id",
        "price",
        "put_or_call",
        "side",
        "strike_price",
        "symbol",
        "time_in_force",
    )

    def __init__(
        self,
        instructions: Instructions,
        cl_ord_id: str = "",
        side: str = "",
        order_qty: int = 0,
        price: int = 0,
        ord_type: str = "",
        time_in_force: str = "",
        symbol: str = "",
        account: str = "",
        maturity_date: int = 0,
        strike_price: int = 0,
        put_or_call: str = "",
        echo_text: str = "",
        clearing_optional_data: str = "",
        orig_cl_ord_id: str = "",
    ) -> None:
        self.instructions = instructions
        self.cl_ord_id = cl_ord_id
        self.side = side
        self.order_qty = order_qty
        self.price = price
        self.ord_type = ord_type
        self.time_in_force = time_in_force
        self.symbol = symbol
        self.account = account
        self.maturity_date = maturity_date
        self.strike_price = strike_price
        self.put_or_call = put_or_call
        self.echo_text = echo_text
        self.clearing_optional_data = clearing_optional_data
        self.orig_cl_ord_id = orig_cl_ord_id


@mypyc_attr(acyclic=True)
class Unit:
    __slots__ = ("unit_number", "unit_sequence")

    def __init__(self, unit_number: int = 0, unit_sequence: int = 0) -> None:
        self.unit_number = unit_number
        self.unit_sequence = unit_sequence


@mypyc_attr(acyclic=True)
class ParamGroup:
    __slots__ = (
        "message_type",
        "no_unspecified_unit_replay",
        "param_group_type",
        "return_bitfields",
        "units",
    )

    def __init__(
        self,
        param_group_type: int = 0,
        no_unspecified_unit_replay: int = 0,
        units: tuple[Unit, ...] = (),
        message_type: int = 0,
        return_bitfields: tuple[int, ...] = (),
    ) -> None:
        self.param_group_type = param_group_type
        self.no_unspecified_unit_replay = no_unspecified_unit_replay
        self.units = units
        self.message_type = message_type
        self.return_bitfields = return_bitfields


@mypyc_attr(acyclic=True)
class ReportedParty:
    __slots__ = ("order", "order_id")

    def __init__(self, order: OrderFields, order_id: int = 0) -> None:
        self.order = order
        self.order_id = order_id


@mypyc_attr(acyclic=True)
class ReportedLeg:
    __slots__ = ("cfi_code", "maturity_date", "ratio_qty", "side", "strike_price", "symbol")

    def __init__(
        self,
        symbol: str = "",
        maturity_date: int = 0,
        strike_price: int = 0,
        cfi_code: str = "",
        ratio_qty: int = 0,
        side: str = "",
    ) -> None:
        self.symbol = symbol
        self.maturity_date = maturity_date
        self.strike_price = strike_price
        self.cfi_code = cfi_code
        self.ratio_qty = ratio_qty
        self.side = side


@mypyc_attr(acyclic=True)
class QuoteResult:
    __slots__ = ("order_id", "quote_result", "sub_liquidity_indicator", "subreason")

    def __init__(
        self,
        order_id: int = 0,
        quote_result: str = "",
        sub_liquidity_indicator: str = "",
        subreason: str = "",
    ) -> None:
        self.order_id = order_id
        self.quote_result = quote_result
        self.sub_liquidity_indicator = sub_liquidity_indicator
        self.subreason = subreason


@mypyc_attr(acyclic=True)
class Party:
    side: str = ""
    alloc_qty: int = 0
    cl_ord_id: str = ""
    capacity: str = ""
    open_close: str = ""
    give_up_firm_id: str = ""
    account: str = ""
    cmta_number: int = 0
    clearing_account: str = ""
    frequent_trader_id: str = ""
    clearing_optional_data: str = ""
    leg_position_effects: str = ""
    equity_party_id: str = ""
    equity_leg_short_sell: str = ""
    leg_position_effects_ext: str = ""


@mypyc_attr(acyclic=True)
class Leg:
    leg_position_effect: str = ""
    symbol: str = ""
    cfi_code: str = ""
    maturity_date: int = 0
    strike_price: int = 0
    ratio_qty: int = 0
    side: str = ""


@mypyc_attr(acyclic=True)
class Quote:
    symbol: str = ""
    side: str = ""
    open_close: str = ""
    price: int = 0
    order_qty: int = 0

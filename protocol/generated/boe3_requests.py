"""Reads BOE v3. Generated: do not edit."""

from contextlib import suppress

from librt.strings import (
    read_i32_le,
    read_i64_le,
    read_u16_le,
    read_u32_le,
    read_u64_le,
)
from mypy_extensions import mypyc_attr

from protocol.generated.records import (
    Instructions,
    Leg,
    Party,
    Quote,
    Unit,
)
from protocol.generated.requests import (
    CancelOrder,
    ClientHeartbeat,
    LoginRequest,
    LogoutRequest,
    ModifyOrder,
    NewComplexInstrument,
    NewComplexOrder,
    NewOrder,
    NewOrderCross,
    QuoteUpdate,
    ResetRisk,
)
from protocol.wire import (
    LETTERS,
    MisfitError,
    Request,
    is_printable,
)


@mypyc_attr(acyclic=True)
class _LoginRequest(LoginRequest):
    def __init__(self, frame: bytes) -> None:
        self.name = "Login Request"
        self.frame = frame
        text = frame.decode("latin-1")
        self.matching_unit = frame[6]
        self.reserved = frame[7]
        self.sequence_number = read_u32_le(frame, 8)
        self.username = text[12:16].rstrip("\x00")
        self.session_sub_id = text[16:20].rstrip("\x00")
        self.password = text[20:30].rstrip("\x00")
        self.replay_instruction = LETTERS[frame[30]]
        number_of_units: int = frame[31]
        at = 32
        units: list[Unit] = []
        for _ in range(number_of_units):
            if at >= len(frame):
                raise MisfitError
            unit = Unit()
            units.append(unit)
            unit.unit_number = frame[at]
            unit.unit_sequence = read_u32_le(frame, at + 1)
            at += 5
        self.units = tuple(units)
        if len(frame) != at:
            raise MisfitError


@mypyc_attr(acyclic=True)
class _LogoutRequest(LogoutRequest):
    def __init__(self, frame: bytes) -> None:
        self.name = "Logout Request"
        self.frame = frame
        self.matching_unit = frame[6]
        self.reserved = frame[7]
        self.sequence_number = read_u32_le(frame, 8)
        if len(frame) != 12:
            raise MisfitError


@mypyc_attr(acyclic=True)
class _ClientHeartbeat(ClientHeartbeat):
    def __init__(self, frame: bytes) -> None:
        self.name = "Client Heartbeat"
        self.frame = frame
        self.matching_unit = frame[6]
        self.reserved = frame[7]
        self.sequence_number = read_u32_le(frame, 8)
        if len(frame) != 12:
            raise MisfitError


@mypyc_attr(acyclic=True)
class _NewOrder(NewOrder):
    def __init__(self, frame: bytes) -> None:
        self.name = "New Order"
        self.frame = frame
        self.is_sequenced = True
        text = frame.decode("latin-1")
        self.matching_unit = frame[6]
        self.reserved = frame[7]
        self.sequence_number = read_u32_le(frame, 8)
        self.cl_ord_id = text[12:32].rstrip("\x00")
        self.side = LETTERS[frame[32]]
        self.order_qty = read_u32_le(frame, 33)
        self.price = read_i64_le(frame, 45)
        self.symbol = text[64:72].rstrip("\x00")
        self.account = (
            text[77:93].rstrip("\x00") if read_u64_le(frame, 77) or read_u64_le(frame, 85) else ""
        )
        self.maturity_date = read_u32_le(frame, 105)
        self.strike_price = read_i64_le(frame, 109)
        self.put_or_call = LETTERS[frame[117]]
        self.clearing_optional_data = (
            text[165:181].rstrip("\x00")
            if read_u64_le(frame, 165) or read_u64_le(frame, 173)
            else ""
        )
        if len(frame) != 205:
            raise MisfitError
        self.key = f"{text[0:8]}{text[37:45]}{text[53:64]}{text[72:77]}{text[93:105]}{text[118:165]}{text[181:203]}"

    def instructions(self) -> Instructions:
        frame, given = self.frame, Instructions()
        text = frame.decode("latin-1")
        given.clearing_firm = text[37:41].rstrip("\x00")
        given.clearing_account = text[41:45].rstrip("\x00")
        given.exec_inst = LETTERS[frame[53]]
        given.ord_type = LETTERS[frame[54]]
        given.time_in_force = LETTERS[frame[55]]
        given.min_qty = read_u32_le(frame, 56)
        given.max_floor = read_u32_le(frame, 60)
        given.capacity = LETTERS[frame[72]]
        given.routing_inst = text[73:77].rstrip("\x00")
        given.display_indicator = LETTERS[frame[93]]
        given.prevent_match = text[94:97].rstrip("\x00")
        given.expire_time = read_u64_le(frame, 97)
        given.open_close = LETTERS[frame[118]]
        given.cmta_number = read_u32_le(frame, 119)
        given.target_party_id = text[123:127].rstrip("\x00")
        given.session_eligibility = LETTERS[frame[127]]
        given.attributed_quote = LETTERS[frame[128]]
        given.display_range = read_u32_le(frame, 129)
        given.stop_px = read_i64_le(frame, 133)
        given.rout_strategy = text[141:147].rstrip("\x00")
        given.route_delivery_method = text[147:150].rstrip("\x00")
        given.ex_destination = LETTERS[frame[150]]
        given.auction_id = read_u64_le(frame, 151)
        given.routing_firm_id = text[159:163].rstrip("\x00")
        given.custom_group_id = read_u16_le(frame, 163)
        given.client_id_attr = text[181:185].rstrip("\x00")
        given.frequent_trader_id = text[185:191].rstrip("\x00")
        given.compression = LETTERS[frame[191]]
        given.floor_destination = text[192:196].rstrip("\x00")
        given.floor_routing_inst = LETTERS[frame[196]]
        given.order_origin = text[197:200].rstrip("\x00")
        given.order_router_subsidy = LETTERS[frame[200]]
        given.price_type = LETTERS[frame[201]]
        given.held = LETTERS[frame[202]]
        return given

    def unprintable(self) -> str:
        frame = self.frame
        text = frame.decode("latin-1")
        if not is_printable(text[12:32].rstrip("\x00")):
            return "ClOrdID"
        if not is_printable(LETTERS[frame[32]]):
            return "Side"
        if not is_printable(text[37:41].rstrip("\x00")):
            return "ClearingFirm"
        if not is_printable(text[41:45].rstrip("\x00")):
            return "ClearingAccount"
        if not is_printable(LETTERS[frame[53]]):
            return "ExecInst"
        if not is_printable(LETTERS[frame[54]]):
            return "OrdType"
        if not is_printable(LETTERS[frame[55]]):
            return "TimeInForce"
        if not is_printable(text[64:72].rstrip("\x00")):
            return "Symbol"
        if not is_printable(LETTERS[frame[72]]):
            return "Capacity"
        if not is_printable(text[73:77].rstrip("\x00")):
            return "RoutingInst"
        if not is_printable(
            text[77:93].rstrip("\x00") if read_u64_le(frame, 77) or read_u64_le(frame, 85) else ""
        ):
            return "Account"
        if not is_printable(LETTERS[frame[93]]):
            return "DisplayIndicator"
        if not is_printable(text[94:97].rstrip("\x00")):
            return "PreventMatch"
        if not is_printable(LETTERS[frame[117]]):
            return "PutOrCall"
        if not is_printable(LETTERS[frame[118]]):
            return "OpenClose"
        if not is_printable(text[123:127].rstrip("\x00")):
            return "TargetPartyID"
        if not is_printable(LETTERS[frame[127]]):
            return "SessionEligibility"
        if not is_printable(LETTERS[frame[128]]):
            return "AttributedQuote"
        if not is_printable(text[141:147].rstrip("\x00")):
            return "RoutStrategy"
        if not is_printable(text[147:150].rstrip("\x00")):
            return "RouteDeliveryMethod"
        if not is_printable(LETTERS[frame[150]]):
            return "ExDestination"
        if not is_printable(text[159:163].rstrip("\x00")):
            return "RoutingFirmID"
        if not is_printable(
            text[165:181].rstrip("\x00")
            if read_u64_le(frame, 165) or read_u64_le(frame, 173)
            else ""
        ):
            return "ClearingOptionalData"
        if not is_printable(text[181:185].rstrip("\x00")):
            return "ClientIDAttr"
        if not is_printable(text[185:191].rstrip("\x00")):
            return "FrequentTraderID"
        if not is_printable(LETTERS[frame[191]]):
            return "Compression"
        if not is_printable(text[192:196].rstrip("\x00")):
            return "FloorDestination"
        if not is_printable(LETTERS[frame[196]]):
            return "FloorRoutingInst"
        if not is_printable(text[197:200].rstrip("\x00")):
            return "OrderOrigin"
        if not is_printable(LETTERS[frame[200]]):
            return "OrderRouterSubsidy"
        if not is_printable(LETTERS[frame[201]]):
            return "PriceType"
        if not is_printable(LETTERS[frame[202]]):
            return "Held"
        return ""


@mypyc_attr(acyclic=True)
class _NewOrderShort(NewOrder):
    def __init__(self, frame: bytes) -> None:
        self.name = "New Order (Short)"
        self.frame = frame
        self.is_sequenced = True
        text = frame.decode("latin-1")
        self.matching_unit = frame[6]
        self.reserved = frame[7]
        self.sequence_number = read_u32_le(frame, 8)
        self.cl_ord_id = text[12:32].rstrip("\x00")
        self.side = LETTERS[frame[32]]
        self.order_qty = read_u32_le(frame, 33)
        self.price = read_i64_le(frame, 45)
        self.symbol = text[64:72].rstrip("\x00")
        self.account = (
            text[77:93].rstrip("\x00") if read_u64_le(frame, 77) or read_u64_le(frame, 85) else ""
        )
        if len(frame) != 129:
            raise MisfitError
        self.key = f"{text[0:8]}{text[37:45]}{text[53:64]}{text[72:77]}{text[93:127]}"

    def instructions(self) -> Instructions:
        frame, given = self.frame, Instructions()
        text = frame.decode("latin-1")
        given.clearing_firm = text[37:41].rstrip("\x00")
        given.clearing_account = text[41:45].rstrip("\x00")
        given.exec_inst = LETTERS[frame[53]]
        given.ord_type = LETTERS[frame[54]]
        given.time_in_force = LETTERS[frame[55]]
        given.min_qty = read_u32_le(frame, 56)
        given.max_floor = read_u32_le(frame, 60)
        given.capacity = LETTERS[frame[72]]
        given.routing_inst = text[73:77].rstrip("\x00")
        given.display_indicator = LETTERS[frame[93]]
        given.prevent_match = text[94:97].rstrip("\x00")
        given.open_close = LETTERS[frame[97]]
        given.cmta_number = read_u32_le(frame, 98)
        given.session_eligibility = LETTERS[frame[102]]
        given.attributed_quote = LETTERS[frame[103]]
        given.rout_strategy = text[104:110].rstrip("\x00")
        given.ex_destination = LETTERS[frame[110]]
        given.auction_id = read_u64_le(frame, 111)
        given.custom_group_id = read_u16_le(frame, 119)
        given.frequent_trader_id = text[121:127].rstrip("\x00")
        return given

    def unprintable(self) -> str:
        frame = self.frame
        text = frame.decode("latin-1")
        if not is_printable(text[12:32].rstrip("\x00")):
            return "ClOrdID"
        if not is_printable(LETTERS[frame[32]]):
            return "Side"
        if not is_printable(text[37:41].rstrip("\x00")):
            return "ClearingFirm"
        if not is_printable(text[41:45].rstrip("\x00")):
            return "ClearingAccount"
        if not is_printable(LETTERS[frame[53]]):
            return "ExecInst"
        if not is_printable(LETTERS[frame[54]]):
            return "OrdType"
        if not is_printable(LETTERS[frame[55]]):
            return "TimeInForce"
        if not is_printable(text[64:72].rstrip("\x00")):
            return "Symbol"
        if not is_printable(LETTERS[frame[72]]):
            return "Capacity"
        if not is_printable(text[73:77].rstrip("\x00")):
            return "RoutingInst"
        if not is_printable(
            text[77:93].rstrip("\x00") if read_u64_le(frame, 77) or read_u64_le(frame, 85) else ""
        ):
            return "Account"
        if not is_printable(LETTERS[frame[93]]):
            return "DisplayIndicator"
        if not is_printable(text[94:97].rstrip("\x00")):
            return "PreventMatch"
        if not is_printable(LETTERS[frame[97]]):
            return "OpenClose"
        if not is_printable(LETTERS[frame[102]]):
            return "SessionEligibility"
        if not is_printable(LETTERS[frame[103]]):
            return "AttributedQuote"
        if not is_printable(text[104:110].rstrip("\x00")):
            return "RoutStrategy"
        if not is_printable(LETTERS[frame[110]]):
            return "ExDestination"
        if not is_printable(text[121:127].rstrip("\x00")):
            return "FrequentTraderID"
        return ""


@mypyc_attr(acyclic=True)
class _CancelOrder(CancelOrder):
    def __init__(self, frame: bytes) -> None:
        self.name = "Cancel Order"
        self.frame = frame
        self.is_sequenced = True
        text = frame.decode("latin-1")
        self.matching_unit = frame[6]
        self.reserved = frame[7]
        self.sequence_number = read_u32_le(frame, 8)
        self.orig_cl_ord_id = text[12:32].rstrip("\x00")
        self.clearing_firm = text[32:36].rstrip("\x00")
        self.routing_firm_id = text[36:40].rstrip("\x00")
        if len(frame) != 42:
            raise MisfitError

    def unprintable(self) -> str:
        frame = self.frame
        text = frame.decode("latin-1")
        if not is_printable(text[12:32].rstrip("\x00")):
            return "OrigClOrdID"
        if not is_printable(text[32:36].rstrip("\x00")):
            return "ClearingFirm"
        if not is_printable(text[36:40].rstrip("\x00")):
            return "RoutingFirmID"
        return ""


@mypyc_attr(acyclic=True)
class _MassCancelOrder(CancelOrder):
    def __init__(self, frame: bytes) -> None:
        self.name = "Mass Cancel Order"
        self.frame = frame
        self.is_sequenced = True
        text = frame.decode("latin-1")
        self.matching_unit = frame[6]
        self.reserved = frame[7]
        self.sequence_number = read_u32_le(frame, 8)
        self.mass_cancel_id = text[12:32].rstrip("\x00")
        self.clearing_firm = text[32:36].rstrip("\x00")
        self.routing_firm_id = text[36:40].rstrip("\x00")
        self.risk_root = text[40:46].rstrip("\x00")
        self.mass_cancel_inst = text[46:54].rstrip("\x00")
        self.send_time = read_u64_le(frame, 54)
        if len(frame) != 64:
            raise MisfitError

    def unprintable(self) -> str:
        frame = self.frame
        text = frame.decode("latin-1")
        if not is_printable(text[12:32].rstrip("\x00")):
            return "MassCancelID"
        if not is_printable(text[32:36].rstrip("\x00")):
            return "ClearingFirm"
        if not is_printable(text[36:40].rstrip("\x00")):
            return "RoutingFirmID"
        if not is_printable(text[40:46].rstrip("\x00")):
            return "RiskRoot"
        if not is_printable(text[46:54].rstrip("\x00")):
            return "MassCancelInst"
        return ""


@mypyc_attr(acyclic=True)
class _PurgeOrders(CancelOrder):
    def __init__(self, frame: bytes) -> None:
        self.name = "Purge Orders"
        self.frame = frame
        self.is_sequenced = True
        text = frame.decode("latin-1")
        self.matching_unit = frame[6]
        self.reserved = frame[7]
        self.sequence_number = read_u32_le(frame, 8)
        self.mass_cancel_id = text[12:32].rstrip("\x00")
        self.clearing_firm = text[32:36].rstrip("\x00")
        self.routing_firm_id = text[36:40].rstrip("\x00")
        self.risk_root = text[40:46].rstrip("\x00")
        self.mass_cancel_inst = text[46:54].rstrip("\x00")
        self.send_time = read_u64_le(frame, 54)
        custom_group_id_cnt: int = frame[64]
        at = 65
        custom_group_ids: list[int] = []
        for _ in range(custom_group_id_cnt):
            if at >= len(frame):
                raise MisfitError
            custom_group_ids.append(read_u16_le(frame, at))
            at += 2
        self.custom_group_ids = tuple(custom_group_ids)
        if len(frame) != at:
            raise MisfitError

    def unprintable(self) -> str:
        frame = self.frame
        text = frame.decode("latin-1")
        if not is_printable(text[12:32].rstrip("\x00")):
            return "MassCancelID"
        if not is_printable(text[32:36].rstrip("\x00")):
            return "ClearingFirm"
        if not is_printable(text[36:40].rstrip("\x00")):
            return "RoutingFirmID"
        if not is_printable(text[40:46].rstrip("\x00")):
            return "RiskRoot"
        if not is_printable(text[46:54].rstrip("\x00")):
            return "MassCancelInst"
        custom_group_id_cnt: int = frame[64]
        at = 65
        for _ in range(custom_group_id_cnt):
            at += 2
        return ""


@mypyc_attr(acyclic=True)
class _PurgeOrdersV2(CancelOrder):
    def __init__(self, frame: bytes) -> None:
        self.name = "Purge Orders V2"
        self.frame = frame
        self.is_sequenced = True
        text = frame.decode("latin-1")
        self.matching_unit = frame[6]
        self.reserved = frame[7]
        self.sequence_number = read_u32_le(frame, 8)
        self.mass_cancel_id = text[12:32].rstrip("\x00")
        self.clearing_firm = text[32:36].rstrip("\x00")
        self.routing_firm_id = text[36:40].rstrip("\x00")
        self.risk_root = text[40:46].rstrip("\x00")
        self.mass_cancel_inst = text[46:54].rstrip("\x00")
        self.send_time = read_u64_le(frame, 54)
        self.target_matching_unit = frame[62]
        custom_group_id_cnt: int = frame[65]
        at = 66
        custom_group_ids: list[int] = []
        for _ in range(custom_group_id_cnt):
            if at >= len(frame):
                raise MisfitError
            custom_group_ids.append(read_u16_le(frame, at))
            at += 2
        self.custom_group_ids = tuple(custom_group_ids)
        if len(frame) != at:
            raise MisfitError

    def unprintable(self) -> str:
        frame = self.frame
        text = frame.decode("latin-1")
        if not is_printable(text[12:32].rstrip("\x00")):
            return "MassCancelID"
        if not is_printable(text[32:36].rstrip("\x00")):
            return "ClearingFirm"
        if not is_printable(text[36:40].rstrip("\x00")):
            return "RoutingFirmID"
        if not is_printable(text[40:46].rstrip("\x00")):
            return "RiskRoot"
        if not is_printable(text[46:54].rstrip("\x00")):
            return "MassCancelInst"
        custom_group_id_cnt: int = frame[65]
        at = 66
        for _ in range(custom_group_id_cnt):
            at += 2
        return ""


@mypyc_attr(acyclic=True)
class _QuoteUpdate(QuoteUpdate):
    def __init__(self, frame: bytes) -> None:
        self.name = "Quote Update"
        self.frame = frame
        self.is_sequenced = True
        text = frame.decode("latin-1")
        self.matching_unit = frame[6]
        self.reserved = frame[7]
        self.sequence_number = read_u32_le(frame, 8)
        self.quote_update_id = text[12:28].rstrip("\x00")
        self.clearing_firm = text[28:32].rstrip("\x00")
        self.clearing_account = text[32:36].rstrip("\x00")
        self.cmta_number = read_u32_le(frame, 36)
        self.account = (
            text[40:56].rstrip("\x00") if read_u64_le(frame, 40) or read_u64_le(frame, 48) else ""
        )
        self.custom_group_id = read_u16_le(frame, 56)
        self.send_time = read_u64_le(frame, 58)
        self.posting_instruction = LETTERS[frame[66]]
        self.session_eligibility = LETTERS[frame[67]]
        self.size_modifier = LETTERS[frame[68]]
        quote_cnt: int = frame[71]
        at = 72
        quotes: list[Quote] = []
        for _ in range(quote_cnt):
            if at >= len(frame):
                raise MisfitError
            quote = Quote()
            quotes.append(quote)
            quote.symbol = text[at : at + 6].rstrip("\x00")
            quote.side = LETTERS[frame[at + 6]]
            quote.open_close = LETTERS[frame[at + 7]]
            quote.price = read_i64_le(frame, at + 8)
            quote.order_qty = read_u32_le(frame, at + 16)
            at += 22
        self.quotes = tuple(quotes)
        if len(frame) != at:
            raise MisfitError


@mypyc_attr(acyclic=True)
class _QuoteUpdateShort(QuoteUpdate):
    def __init__(self, frame: bytes) -> None:
        self.name = "Quote Update (Short)"
        self.frame = frame
        self.is_sequenced = True
        text = frame.decode("latin-1")
        self.matching_unit = frame[6]
        self.reserved = frame[7]
        self.sequence_number = read_u32_le(frame, 8)
        self.quote_update_id = text[12:28].rstrip("\x00")
        self.clearing_firm = text[28:32].rstrip("\x00")
        self.clearing_account = text[32:36].rstrip("\x00")
        self.custom_group_id = read_u16_le(frame, 36)
        self.send_time = read_u64_le(frame, 38)
        self.posting_instruction = LETTERS[frame[46]]
        self.session_eligibility = LETTERS[frame[47]]
        self.size_modifier = LETTERS[frame[48]]
        quote_cnt: int = frame[51]
        at = 52
        quotes: list[Quote] = []
        for _ in range(quote_cnt):
            if at >= len(frame):
                raise MisfitError
            quote = Quote()
            quotes.append(quote)
            quote.symbol = text[at : at + 6].rstrip("\x00")
            quote.side = LETTERS[frame[at + 6]]
            quote.open_close = LETTERS[frame[at + 7]]
            quote.price = read_i32_le(frame, at + 8)
            quote.order_qty = read_u16_le(frame, at + 12)
            at += 16
        self.quotes = tuple(quotes)
        if len(frame) != at:
            raise MisfitError


@mypyc_attr(acyclic=True)
class _ModifyOrder(ModifyOrder):
    def __init__(self, frame: bytes) -> None:
        self.name = "Modify Order"
        self.frame = frame
        self.is_sequenced = True
        text = frame.decode("latin-1")
        self.matching_unit = frame[6]
        self.reserved = frame[7]
        self.sequence_number = read_u32_le(frame, 8)
        self.cl_ord_id = text[12:32].rstrip("\x00")
        self.orig_cl_ord_id = text[32:52].rstrip("\x00")
        self.clearing_firm = text[52:56].rstrip("\x00")
        self.routing_firm_id = text[56:60].rstrip("\x00")
        self.order_qty = read_u32_le(frame, 60)
        self.price = read_i64_le(frame, 64)
        self.ord_type = LETTERS[frame[72]]
        self.max_floor = read_u32_le(frame, 73)
        self.stop_px = read_i64_le(frame, 77)
        self.cancel_orig_on_reject = LETTERS[frame[85]]
        if len(frame) != 129:
            raise MisfitError


@mypyc_attr(acyclic=True)
class _NewComplexOrder1(NewComplexOrder):
    def __init__(self, frame: bytes) -> None:
        self.name = "New Complex Order"
        self.frame = frame
        self.is_sequenced = True
        text = frame.decode("latin-1")
        self.matching_unit = frame[6]
        self.reserved = frame[7]
        self.sequence_number = read_u32_le(frame, 8)
        self.cl_ord_id = text[12:32].rstrip("\x00")
        self.side = LETTERS[frame[32]]
        self.order_qty = read_u32_le(frame, 33)
        self.price = read_i64_le(frame, 45)
        self.symbol = text[56:64].rstrip("\x00")
        self.account = (
            text[69:85].rstrip("\x00") if read_u64_le(frame, 69) or read_u64_le(frame, 77) else ""
        )
        self.clearing_optional_data = (
            text[132:148].rstrip("\x00")
            if read_u64_le(frame, 132) or read_u64_le(frame, 140)
            else ""
        )
        leg_cnt: int = frame[194]
        key, mark = (
            f"_NewComplexOrder1{text[0:8]}{text[37:45]}{text[53:56]}{text[64:69]}{text[85:132]}{text[148:192]}",
            194,
        )
        at = 195
        legs: list[Leg] = []
        for _ in range(leg_cnt):
            if at >= len(frame):
                raise MisfitError
            leg = Leg()
            legs.append(leg)
            leg.leg_position_effect = LETTERS[frame[at]]
            at += 1
        self.legs = tuple(legs)
        if len(frame) != at:
            raise MisfitError
        self.key = key + text[mark:]

    def instructions(self) -> Instructions:
        frame, given = self.frame, Instructions()
        text = frame.decode("latin-1")
        given.clearing_firm = text[37:41].rstrip("\x00")
        given.clearing_account = text[41:45].rstrip("\x00")
        given.exec_inst = LETTERS[frame[53]]
        given.ord_type = LETTERS[frame[54]]
        given.time_in_force = LETTERS[frame[55]]
        given.capacity = LETTERS[frame[64]]
        given.routing_inst = text[65:69].rstrip("\x00")
        given.prevent_match = text[85:88].rstrip("\x00")
        given.expire_time = read_u64_le(frame, 88)
        given.cmta_number = read_u32_le(frame, 96)
        given.target_party_id = text[100:104].rstrip("\x00")
        given.attributed_quote = LETTERS[frame[104]]
        given.auction_id = read_u64_le(frame, 105)
        given.routing_firm_id = text[113:117].rstrip("\x00")
        given.drill_thru_protection = read_i64_le(frame, 117)
        given.use_drill_thru_override = LETTERS[frame[125]]
        given.custom_group_id = read_u16_le(frame, 126)
        given.equity_party_id = text[128:132].rstrip("\x00")
        given.client_id_attr = text[148:152].rstrip("\x00")
        given.frequent_trader_id = text[152:158].rstrip("\x00")
        given.session_eligibility = LETTERS[frame[158]]
        given.max_floor = read_u32_le(frame, 159)
        given.display_range = read_u32_le(frame, 163)
        given.combo_order = LETTERS[frame[167]]
        given.compression = LETTERS[frame[168]]
        given.equity_ex_destination = LETTERS[frame[169]]
        given.equity_leg_short_sell = LETTERS[frame[170]]
        given.floor_destination = text[171:175].rstrip("\x00")
        given.floor_routing_inst = LETTERS[frame[175]]
        given.order_origin = text[176:179].rstrip("\x00")
        given.order_router_subsidy = LETTERS[frame[179]]
        given.price_type = LETTERS[frame[180]]
        given.strategy_id = LETTERS[frame[181]]
        given.tied_hedge = LETTERS[frame[182]]
        given.held = LETTERS[frame[183]]
        given.cross_initiator = text[184:188].rstrip("\x00")
        given.cross_on_behalf_of_id = text[188:192].rstrip("\x00")
        leg_cnt: int = frame[194]
        at = 195
        for _ in range(leg_cnt):
            at += 1
        return given

    def unprintable(self) -> str:
        frame = self.frame
        text = frame.decode("latin-1")
        if not is_printable(text[12:32].rstrip("\x00")):
            return "ClOrdID"
        if not is_printable(LETTERS[frame[32]]):
            return "Side"
        if not is_printable(text[37:41].rstrip("\x00")):
            return "ClearingFirm"
        if not is_printable(text[41:45].rstrip("\x00")):
            return "ClearingAccount"
        if not is_printable(LETTERS[frame[53]]):
            return "ExecInst"
        if not is_printable(LETTERS[frame[54]]):
            return "OrdType"
        if not is_printable(LETTERS[frame[55]]):
            return "TimeInForce"
        if not is_printable(text[56:64].rstrip("\x00")):
            return "Symbol"
        if not is_printable(LETTERS[frame[64]]):
            return "Capacity"
        if not is_printable(text[65:69].rstrip("\x00")):
            return "RoutingInst"
        if not is_printable(
            text[69:85].rstrip("\x00") if read_u64_le(frame, 69) or read_u64_le(frame, 77) else ""
        ):
            return "Account"
        if not is_printable(text[85:88].rstrip("\x00")):
            return "PreventMatch"
        if not is_printable(text[100:104].rstrip("\x00")):
            return "TargetPartyID"
        if not is_printable(LETTERS[frame[104]]):
            return "AttributedQuote"
        if not is_printable(text[113:117].rstrip("\x00")):
            return "RoutingFirmID"
        if not is_printable(LETTERS[frame[125]]):
            return "UseDrillThruOverride"
        if not is_printable(text[128:132].rstrip("\x00")):
            return "EquityPartyID"
        if not is_printable(
            text[132:148].rstrip("\x00")
            if read_u64_le(frame, 132) or read_u64_le(frame, 140)
            else ""
        ):
            return "ClearingOptionalData"
        if not is_printable(text[148:152].rstrip("\x00")):
            return "ClientIDAttr"
        if not is_printable(text[152:158].rstrip("\x00")):
            return "FrequentTraderID"
        if not is_printable(LETTERS[frame[158]]):
            return "SessionEligibility"
        if not is_printable(LETTERS[frame[167]]):
            return "ComboOrder"
        if not is_printable(LETTERS[frame[168]]):
            return "Compression"
        if not is_printable(LETTERS[frame[169]]):
            return "EquityExDestination"
        if not is_printable(LETTERS[frame[170]]):
            return "EquityLegShortSell"
        if not is_printable(text[171:175].rstrip("\x00")):
            return "FloorDestination"
        if not is_printable(LETTERS[frame[175]]):
            return "FloorRoutingInst"
        if not is_printable(text[176:179].rstrip("\x00")):
            return "OrderOrigin"
        if not is_printable(LETTERS[frame[179]]):
            return "OrderRouterSubsidy"
        if not is_printable(LETTERS[frame[180]]):
            return "PriceType"
        if not is_printable(LETTERS[frame[181]]):
            return "StrategyID"
        if not is_printable(LETTERS[frame[182]]):
            return "TiedHedge"
        if not is_printable(LETTERS[frame[183]]):
            return "Held"
        if not is_printable(text[184:188].rstrip("\x00")):
            return "CrossInitiator"
        if not is_printable(text[188:192].rstrip("\x00")):
            return "CrossOnBehalfOfID"
        leg_cnt: int = frame[194]
        at = 195
        for _ in range(leg_cnt):
            if not is_printable(LETTERS[frame[at]]):
                return "Legs"
            at += 1
        return ""


@mypyc_attr(acyclic=True)
class _NewComplexOrder2(NewComplexOrder):
    def __init__(self, frame: bytes) -> None:
        self.name = "New Complex Order"
        self.revision = "1.0.10"
        self.frame = frame
        self.is_sequenced = True
        text = frame.decode("latin-1")
        self.matching_unit = frame[6]
        self.reserved = frame[7]
        self.sequence_number = read_u32_le(frame, 8)
        self.cl_ord_id = text[12:32].rstrip("\x00")
        self.side = LETTERS[frame[32]]
        self.order_qty = read_u32_le(frame, 33)
        self.price = read_i64_le(frame, 45)
        self.symbol = text[56:64].rstrip("\x00")
        self.account = (
            text[69:85].rstrip("\x00") if read_u64_le(frame, 69) or read_u64_le(frame, 77) else ""
        )
        self.clearing_optional_data = (
            text[131:147].rstrip("\x00")
            if read_u64_le(frame, 131) or read_u64_le(frame, 139)
            else ""
        )
        leg_cnt: int = frame[185]
        key, mark = (
            f"_NewComplexOrder2{text[0:8]}{text[37:45]}{text[53:56]}{text[64:69]}{text[85:131]}{text[147:183]}",
            185,
        )
        at = 186
        legs: list[Leg] = []
        for _ in range(leg_cnt):
            if at >= len(frame):
                raise MisfitError
            leg = Leg()
            legs.append(leg)
            leg.leg_position_effect = LETTERS[frame[at]]
            at += 1
        self.legs = tuple(legs)
        if len(frame) != at:
            raise MisfitError
        self.key = key + text[mark:]

    def instructions(self) -> Instructions:
        frame, given = self.frame, Instructions()
        text = frame.decode("latin-1")
        given.clearing_firm = text[37:41].rstrip("\x00")
        given.clearing_account = text[41:45].rstrip("\x00")
        given.exec_inst = LETTERS[frame[53]]
        given.ord_type = LETTERS[frame[54]]
        given.time_in_force = LETTERS[frame[55]]
        given.capacity = LETTERS[frame[64]]
        given.routing_inst = text[65:69].rstrip("\x00")
        given.prevent_match = text[85:88].rstrip("\x00")
        given.expire_time = read_u64_le(frame, 88)
        given.cmta_number = read_u32_le(frame, 96)
        given.target_party_id = text[100:104].rstrip("\x00")
        given.attributed_quote = LETTERS[frame[104]]
        given.auction_id = read_u64_le(frame, 105)
        given.routing_firm_id = text[113:117].rstrip("\x00")
        given.drill_thru_protection = read_i64_le(frame, 117)
        given.custom_group_id = read_u16_le(frame, 125)
        given.equity_party_id = text[127:131].rstrip("\x00")
        given.client_id_attr = text[147:151].rstrip("\x00")
        given.frequent_trader_id = text[151:157].rstrip("\x00")
        given.session_eligibility = LETTERS[frame[157]]
        given.max_floor = read_u32_le(frame, 158)
        given.display_range = read_u32_le(frame, 162)
        given.combo_order = LETTERS[frame[166]]
        given.compression = LETTERS[frame[167]]
        given.equity_ex_destination = LETTERS[frame[168]]
        given.equity_leg_short_sell = LETTERS[frame[169]]
        given.floor_destination = text[170:174].rstrip("\x00")
        given.floor_routing_inst = LETTERS[frame[174]]
        given.order_origin = text[175:178].rstrip("\x00")
        given.order_router_subsidy = LETTERS[frame[178]]
        given.price_type = LETTERS[frame[179]]
        given.strategy_id = LETTERS[frame[180]]
        given.tied_hedge = LETTERS[frame[181]]
        given.held = LETTERS[frame[182]]
        leg_cnt: int = frame[185]
        at = 186
        for _ in range(leg_cnt):
            at += 1
        return given

    def unprintable(self) -> str:
        frame = self.frame
        text = frame.decode("latin-1")
        if not is_printable(text[12:32].rstrip("\x00")):
            return "ClOrdID"
        if not is_printable(LETTERS[frame[32]]):
            return "Side"
        if not is_printable(text[37:41].rstrip("\x00")):
            return "ClearingFirm"
        if not is_printable(text[41:45].rstrip("\x00")):
            return "ClearingAccount"
        if not is_printable(LETTERS[frame[53]]):
            return "ExecInst"
        if not is_printable(LETTERS[frame[54]]):
            return "OrdType"
        if not is_printable(LETTERS[frame[55]]):
            return "TimeInForce"
        if not is_printable(text[56:64].rstrip("\x00")):
            return "Symbol"
        if not is_printable(LETTERS[frame[64]]):
            return "Capacity"
        if not is_printable(text[65:69].rstrip("\x00")):
            return "RoutingInst"
        if not is_printable(
            text[69:85].rstrip("\x00") if read_u64_le(frame, 69) or read_u64_le(frame, 77) else ""
        ):
            return "Account"
        if not is_printable(text[85:88].rstrip("\x00")):
            return "PreventMatch"
        if not is_printable(text[100:104].rstrip("\x00")):
            return "TargetPartyID"
        if not is_printable(LETTERS[frame[104]]):
            return "AttributedQuote"
        if not is_printable(text[113:117].rstrip("\x00")):
            return "RoutingFirmID"
        if not is_printable(text[127:131].rstrip("\x00")):
            return "EquityPartyID"
        if not is_printable(
            text[131:147].rstrip("\x00")
            if read_u64_le(frame, 131) or read_u64_le(frame, 139)
            else ""
        ):
            return "ClearingOptionalData"
        if not is_printable(text[147:151].rstrip("\x00")):
            return "ClientIDAttr"
        if not is_printable(text[151:157].rstrip("\x00")):
            return "FrequentTraderID"
        if not is_printable(LETTERS[frame[157]]):
            return "SessionEligibility"
        if not is_printable(LETTERS[frame[166]]):
            return "ComboOrder"
        if not is_printable(LETTERS[frame[167]]):
            return "Compression"
        if not is_printable(LETTERS[frame[168]]):
            return "EquityExDestination"
        if not is_printable(LETTERS[frame[169]]):
            return "EquityLegShortSell"
        if not is_printable(text[170:174].rstrip("\x00")):
            return "FloorDestination"
        if not is_printable(LETTERS[frame[174]]):
            return "FloorRoutingInst"
        if not is_printable(text[175:178].rstrip("\x00")):
            return "OrderOrigin"
        if not is_printable(LETTERS[frame[178]]):
            return "OrderRouterSubsidy"
        if not is_printable(LETTERS[frame[179]]):
            return "PriceType"
        if not is_printable(LETTERS[frame[180]]):
            return "StrategyID"
        if not is_printable(LETTERS[frame[181]]):
            return "TiedHedge"
        if not is_printable(LETTERS[frame[182]]):
            return "Held"
        leg_cnt: int = frame[185]
        at = 186
        for _ in range(leg_cnt):
            if not is_printable(LETTERS[frame[at]]):
                return "Legs"
            at += 1
        return ""


@mypyc_attr(acyclic=True)
class _NewComplexOrderV2(NewComplexOrder):
    def __init__(self, frame: bytes) -> None:
        self.name = "New Complex Order V2"
        self.frame = frame
        self.is_sequenced = True
        text = frame.decode("latin-1")
        self.matching_unit = frame[6]
        self.reserved = frame[7]
        self.sequence_number = read_u32_le(frame, 8)
        self.cl_ord_id = text[12:32].rstrip("\x00")
        self.side = LETTERS[frame[32]]
        self.order_qty = read_u32_le(frame, 33)
        self.price = read_i64_le(frame, 45)
        self.symbol = text[56:64].rstrip("\x00")
        self.account = (
            text[69:85].rstrip("\x00") if read_u64_le(frame, 69) or read_u64_le(frame, 77) else ""
        )
        self.clearing_optional_data = (
            text[132:148].rstrip("\x00")
            if read_u64_le(frame, 132) or read_u64_le(frame, 140)
            else ""
        )
        leg_cnt: int = frame[203]
        key, mark = (
            f"{text[0:8]}{text[37:45]}{text[53:56]}{text[64:69]}{text[85:132]}{text[148:201]}",
            203,
        )
        at = 204
        legs: list[Leg] = []
        for _ in range(leg_cnt):
            if at >= len(frame):
                raise MisfitError
            leg = Leg()
            legs.append(leg)
            leg.leg_position_effect = LETTERS[frame[at]]
            at += 1
        self.legs = tuple(legs)
        if len(frame) != at:
            raise MisfitError
        self.key = key + text[mark:]

    def instructions(self) -> Instructions:
        frame, given = self.frame, Instructions()
        text = frame.decode("latin-1")
        given.clearing_firm = text[37:41].rstrip("\x00")
        given.clearing_account = text[41:45].rstrip("\x00")
        given.exec_inst = LETTERS[frame[53]]
        given.ord_type = LETTERS[frame[54]]
        given.time_in_force = LETTERS[frame[55]]
        given.capacity = LETTERS[frame[64]]
        given.routing_inst = text[65:69].rstrip("\x00")
        given.prevent_match = text[85:88].rstrip("\x00")
        given.expire_time = read_u64_le(frame, 88)
        given.cmta_number = read_u32_le(frame, 96)
        given.target_party_id = text[100:104].rstrip("\x00")
        given.attributed_quote = LETTERS[frame[104]]
        given.auction_id = read_u64_le(frame, 105)
        given.routing_firm_id = text[113:117].rstrip("\x00")
        given.drill_thru_protection = read_i64_le(frame, 117)
        given.use_drill_thru_override = LETTERS[frame[125]]
        given.custom_group_id = read_u16_le(frame, 126)
        given.equity_party_id = text[128:132].rstrip("\x00")
        given.client_id_attr = text[148:152].rstrip("\x00")
        given.frequent_trader_id = text[152:158].rstrip("\x00")
        given.session_eligibility = LETTERS[frame[158]]
        given.max_floor = read_u32_le(frame, 159)
        given.display_range = read_u32_le(frame, 163)
        given.combo_order = LETTERS[frame[167]]
        given.compression = LETTERS[frame[168]]
        given.equity_ex_destination = LETTERS[frame[169]]
        given.equity_leg_short_sell = LETTERS[frame[170]]
        given.floor_destination = text[171:175].rstrip("\x00")
        given.floor_routing_inst = LETTERS[frame[175]]
        given.order_origin = text[176:179].rstrip("\x00")
        given.order_router_subsidy = LETTERS[frame[179]]
        given.price_type = LETTERS[frame[180]]
        given.strategy_id = LETTERS[frame[181]]
        given.tied_hedge = LETTERS[frame[182]]
        given.held = LETTERS[frame[183]]
        given.cross_initiator = text[184:188].rstrip("\x00")
        given.cross_on_behalf_of_id = text[188:192].rstrip("\x00")
        given.stop_px = read_i64_le(frame, 192)
        given.stop_px_type = LETTERS[frame[200]]
        leg_cnt: int = frame[203]
        at = 204
        for _ in range(leg_cnt):
            at += 1
        return given

    def unprintable(self) -> str:
        frame = self.frame
        text = frame.decode("latin-1")
        if not is_printable(text[12:32].rstrip("\x00")):
            return "ClOrdID"
        if not is_printable(LETTERS[frame[32]]):
            return "Side"
        if not is_printable(text[37:41].rstrip("\x00")):
            return "ClearingFirm"
        if not is_printable(text[41:45].rstrip("\x00")):
            return "ClearingAccount"
        if not is_printable(LETTERS[frame[53]]):
            return "ExecInst"
        if not is_printable(LETTERS[frame[54]]):
            return "OrdType"
        if not is_printable(LETTERS[frame[55]]):
            return "TimeInForce"
        if not is_printable(text[56:64].rstrip("\x00")):
            return "Symbol"
        if not is_printable(LETTERS[frame[64]]):
            return "Capacity"
        if not is_printable(text[65:69].rstrip("\x00")):
            return "RoutingInst"
        if not is_printable(
            text[69:85].rstrip("\x00") if read_u64_le(frame, 69) or read_u64_le(frame, 77) else ""
        ):
            return "Account"
        if not is_printable(text[85:88].rstrip("\x00")):
            return "PreventMatch"
        if not is_printable(text[100:104].rstrip("\x00")):
            return "TargetPartyID"
        if not is_printable(LETTERS[frame[104]]):
            return "AttributedQuote"
        if not is_printable(text[113:117].rstrip("\x00")):
            return "RoutingFirmID"
        if not is_printable(LETTERS[frame[125]]):
            return "UseDrillThruOverride"
        if not is_printable(text[128:132].rstrip("\x00")):
            return "EquityPartyID"
        if not is_printable(
            text[132:148].rstrip("\x00")
            if read_u64_le(frame, 132) or read_u64_le(frame, 140)
            else ""
        ):
            return "ClearingOptionalData"
        if not is_printable(text[148:152].rstrip("\x00")):
            return "ClientIDAttr"
        if not is_printable(text[152:158].rstrip("\x00")):
            return "FrequentTraderID"
        if not is_printable(LETTERS[frame[158]]):
            return "SessionEligibility"
        if not is_printable(LETTERS[frame[167]]):
            return "ComboOrder"
        if not is_printable(LETTERS[frame[168]]):
            return "Compression"
        if not is_printable(LETTERS[frame[169]]):
            return "EquityExDestination"
        if not is_printable(LETTERS[frame[170]]):
            return "EquityLegShortSell"
        if not is_printable(text[171:175].rstrip("\x00")):
            return "FloorDestination"
        if not is_printable(LETTERS[frame[175]]):
            return "FloorRoutingInst"
        if not is_printable(text[176:179].rstrip("\x00")):
            return "OrderOrigin"
        if not is_printable(LETTERS[frame[179]]):
            return "OrderRouterSubsidy"
        if not is_printable(LETTERS[frame[180]]):
            return "PriceType"
        if not is_printable(LETTERS[frame[181]]):
            return "StrategyID"
        if not is_printable(LETTERS[frame[182]]):
            return "TiedHedge"
        if not is_printable(LETTERS[frame[183]]):
            return "Held"
        if not is_printable(text[184:188].rstrip("\x00")):
            return "CrossInitiator"
        if not is_printable(text[188:192].rstrip("\x00")):
            return "CrossOnBehalfOfID"
        if not is_printable(LETTERS[frame[200]]):
            return "StopPxType"
        leg_cnt: int = frame[203]
        at = 204
        for _ in range(leg_cnt):
            if not is_printable(LETTERS[frame[at]]):
                return "Legs"
            at += 1
        return ""


@mypyc_attr(acyclic=True)
class _NewComplexOrderShort(NewComplexOrder):
    def __init__(self, frame: bytes) -> None:
        self.name = "New Complex Order (Short)"
        self.frame = frame
        self.is_sequenced = True
        text = frame.decode("latin-1")
        self.matching_unit = frame[6]
        self.reserved = frame[7]
        self.sequence_number = read_u32_le(frame, 8)
        self.cl_ord_id = text[12:32].rstrip("\x00")
        self.side = LETTERS[frame[32]]
        self.order_qty = read_u32_le(frame, 33)
        self.price = read_i64_le(frame, 45)
        self.symbol = text[56:64].rstrip("\x00")
        self.account = (
            text[69:85].rstrip("\x00") if read_u64_le(frame, 69) or read_u64_le(frame, 77) else ""
        )
        leg_cnt: int = frame[132]
        key, mark = f"{text[0:8]}{text[37:45]}{text[53:56]}{text[64:69]}{text[85:130]}", 132
        at = 133
        legs: list[Leg] = []
        for _ in range(leg_cnt):
            if at >= len(frame):
                raise MisfitError
            leg = Leg()
            legs.append(leg)
            leg.leg_position_effect = LETTERS[frame[at]]
            at += 1
        self.legs = tuple(legs)
        if len(frame) != at:
            raise MisfitError
        self.key = key + text[mark:]

    def instructions(self) -> Instructions:
        frame, given = self.frame, Instructions()
        text = frame.decode("latin-1")
        given.clearing_firm = text[37:41].rstrip("\x00")
        given.clearing_account = text[41:45].rstrip("\x00")
        given.exec_inst = LETTERS[frame[53]]
        given.ord_type = LETTERS[frame[54]]
        given.time_in_force = LETTERS[frame[55]]
        given.capacity = LETTERS[frame[64]]
        given.routing_inst = text[65:69].rstrip("\x00")
        given.prevent_match = text[85:88].rstrip("\x00")
        given.cmta_number = read_u32_le(frame, 88)
        given.target_party_id = text[92:96].rstrip("\x00")
        given.auction_id = read_u64_le(frame, 96)
        given.routing_firm_id = text[104:108].rstrip("\x00")
        given.custom_group_id = read_u16_le(frame, 108)
        given.equity_party_id = text[110:114].rstrip("\x00")
        given.frequent_trader_id = text[114:120].rstrip("\x00")
        given.session_eligibility = LETTERS[frame[120]]
        given.max_floor = read_u32_le(frame, 121)
        given.floor_destination = text[125:129].rstrip("\x00")
        given.floor_routing_inst = LETTERS[frame[129]]
        leg_cnt: int = frame[132]
        at = 133
        for _ in range(leg_cnt):
            at += 1
        return given

    def unprintable(self) -> str:
        frame = self.frame
        text = frame.decode("latin-1")
        if not is_printable(text[12:32].rstrip("\x00")):
            return "ClOrdID"
        if not is_printable(LETTERS[frame[32]]):
            return "Side"
        if not is_printable(text[37:41].rstrip("\x00")):
            return "ClearingFirm"
        if not is_printable(text[41:45].rstrip("\x00")):
            return "ClearingAccount"
        if not is_printable(LETTERS[frame[53]]):
            return "ExecInst"
        if not is_printable(LETTERS[frame[54]]):
            return "OrdType"
        if not is_printable(LETTERS[frame[55]]):
            return "TimeInForce"
        if not is_printable(text[56:64].rstrip("\x00")):
            return "Symbol"
        if not is_printable(LETTERS[frame[64]]):
            return "Capacity"
        if not is_printable(text[65:69].rstrip("\x00")):
            return "RoutingInst"
        if not is_printable(
            text[69:85].rstrip("\x00") if read_u64_le(frame, 69) or read_u64_le(frame, 77) else ""
        ):
            return "Account"
        if not is_printable(text[85:88].rstrip("\x00")):
            return "PreventMatch"
        if not is_printable(text[92:96].rstrip("\x00")):
            return "TargetPartyID"
        if not is_printable(text[104:108].rstrip("\x00")):
            return "RoutingFirmID"
        if not is_printable(text[110:114].rstrip("\x00")):
            return "EquityPartyID"
        if not is_printable(text[114:120].rstrip("\x00")):
            return "FrequentTraderID"
        if not is_printable(LETTERS[frame[120]]):
            return "SessionEligibility"
        if not is_printable(text[125:129].rstrip("\x00")):
            return "FloorDestination"
        if not is_printable(LETTERS[frame[129]]):
            return "FloorRoutingInst"
        leg_cnt: int = frame[132]
        at = 133
        for _ in range(leg_cnt):
            if not is_printable(LETTERS[frame[at]]):
                return "Legs"
            at += 1
        return ""


@mypyc_attr(acyclic=True)
class _NewOrderCross(NewOrderCross):
    def __init__(self, frame: bytes) -> None:
        self.name = "New Order Cross"
        self.frame = frame
        self.is_sequenced = True
        text = frame.decode("latin-1")
        self.matching_unit = frame[6]
        self.reserved = frame[7]
        self.sequence_number = read_u32_le(frame, 8)
        self.cross_id = text[12:32].rstrip("\x00")
        self.cross_type = LETTERS[frame[32]]
        self.cross_prioritization = LETTERS[frame[33]]
        self.price = read_i64_le(frame, 34)
        self.order_qty = read_u32_le(frame, 42)
        self.symbol = text[46:54].rstrip("\x00")
        self.maturity_date = read_u32_le(frame, 54)
        self.strike_price = read_i64_le(frame, 58)
        self.put_or_call = LETTERS[frame[66]]
        self.exec_inst = LETTERS[frame[67]]
        self.attributed_quote = LETTERS[frame[68]]
        self.target_party_id = text[69:73].rstrip("\x00")
        self.prevent_match = text[73:76].rstrip("\x00")
        self.auto_match = LETTERS[frame[76]]
        self.auto_match_price = read_i64_le(frame, 77)
        self.last_priority = LETTERS[frame[85]]
        self.routing_firm_id = text[86:90].rstrip("\x00")
        self.client_id_attr = text[90:94].rstrip("\x00")
        self.equity_trade_price = read_i64_le(frame, 94)
        self.equity_trade_size = read_u32_le(frame, 102)
        self.equity_trade_venue = LETTERS[frame[106]]
        self.equity_transact_time = read_u64_le(frame, 107)
        self.equity_buy_clearing_firm = text[115:119].rstrip("\x00")
        self.equity_sell_clearing_firm = text[119:123].rstrip("\x00")
        self.compression = LETTERS[frame[123]]
        self.order_router_subsidy = LETTERS[frame[124]]
        alloc_cnt: int = frame[127]
        at = 128
        groups: list[Party] = []
        for _ in range(alloc_cnt):
            if at >= len(frame):
                raise MisfitError
            party = Party()
            groups.append(party)
            party.side = LETTERS[frame[at]]
            party.alloc_qty = read_u32_le(frame, at + 1)
            party.cl_ord_id = text[at + 5 : at + 25].rstrip("\x00")
            party.capacity = LETTERS[frame[at + 25]]
            party.open_close = LETTERS[frame[at + 26]]
            party.give_up_firm_id = text[at + 27 : at + 31].rstrip("\x00")
            party.account = (
                text[at + 31 : at + 47].rstrip("\x00")
                if read_u64_le(frame, at + 31) or read_u64_le(frame, at + 39)
                else ""
            )
            party.cmta_number = read_u32_le(frame, at + 47)
            party.clearing_account = text[at + 51 : at + 55].rstrip("\x00")
            party.clearing_optional_data = (
                text[at + 55 : at + 71].rstrip("\x00")
                if read_u64_le(frame, at + 55) or read_u64_le(frame, at + 63)
                else ""
            )
            party.frequent_trader_id = text[at + 71 : at + 77].rstrip("\x00")
            at += 77
        self.groups = tuple(groups)
        if len(frame) != at:
            raise MisfitError

    def instructions(self) -> Instructions:
        frame, given = self.frame, Instructions()
        text = frame.decode("latin-1")
        given.cross_id = text[12:32].rstrip("\x00")
        given.cross_type = LETTERS[frame[32]]
        given.cross_prioritization = LETTERS[frame[33]]
        given.exec_inst = LETTERS[frame[67]]
        given.attributed_quote = LETTERS[frame[68]]
        given.target_party_id = text[69:73].rstrip("\x00")
        given.prevent_match = text[73:76].rstrip("\x00")
        given.routing_firm_id = text[86:90].rstrip("\x00")
        given.client_id_attr = text[90:94].rstrip("\x00")
        given.compression = LETTERS[frame[123]]
        given.order_router_subsidy = LETTERS[frame[124]]
        alloc_cnt: int = frame[127]
        at = 128
        for _ in range(alloc_cnt):
            at += 77
        return given


@mypyc_attr(acyclic=True)
class _NewOrderCrossMultileg1(NewOrderCross):
    def __init__(self, frame: bytes) -> None:
        self.name = "New Order Cross Multileg"
        self.frame = frame
        self.is_sequenced = True
        text = frame.decode("latin-1")
        self.matching_unit = frame[6]
        self.reserved = frame[7]
        self.sequence_number = read_u32_le(frame, 8)
        self.cross_id = text[12:32].rstrip("\x00")
        self.cross_type = LETTERS[frame[32]]
        self.cross_prioritization = LETTERS[frame[33]]
        self.price = read_i64_le(frame, 34)
        self.order_qty = read_u32_le(frame, 42)
        self.symbol = text[46:54].rstrip("\x00")
        self.attributed_quote = LETTERS[frame[54]]
        self.target_party_id = text[55:59].rstrip("\x00")
        self.prevent_match = text[59:62].rstrip("\x00")
        self.auto_match = LETTERS[frame[62]]
        self.auto_match_price = read_i64_le(frame, 63)
        self.last_priority = LETTERS[frame[71]]
        self.routing_firm_id = text[72:76].rstrip("\x00")
        self.client_id_attr = text[76:80].rstrip("\x00")
        self.equity_trade_price = read_i64_le(frame, 80)
        self.equity_trade_size = read_u32_le(frame, 88)
        self.equity_trade_venue = LETTERS[frame[92]]
        self.equity_transact_time = read_u64_le(frame, 93)
        self.equity_buy_clearing_firm = text[101:105].rstrip("\x00")
        self.equity_sell_clearing_firm = text[105:109].rstrip("\x00")
        self.drill_thru_protection = read_i64_le(frame, 109)
        self.use_drill_thru_override = LETTERS[frame[117]]
        self.equity_ex_destination = LETTERS[frame[118]]
        self.compression = LETTERS[frame[119]]
        self.order_router_subsidy = LETTERS[frame[120]]
        self.cross_initiator = text[121:125].rstrip("\x00")
        self.cross_on_behalf_of_id = text[125:129].rstrip("\x00")
        alloc_cnt: int = frame[131]
        alloc_leg_cnt: int = frame[132]
        at = 133
        groups: list[Party] = []
        for _ in range(alloc_cnt):
            if at >= len(frame):
                raise MisfitError
            party = Party()
            groups.append(party)
            party.side = LETTERS[frame[at]]
            party.alloc_qty = read_u32_le(frame, at + 1)
            party.cl_ord_id = text[at + 5 : at + 25].rstrip("\x00")
            party.capacity = LETTERS[frame[at + 25]]
            party.give_up_firm_id = text[at + 26 : at + 30].rstrip("\x00")
            party.account = (
                text[at + 30 : at + 46].rstrip("\x00")
                if read_u64_le(frame, at + 30) or read_u64_le(frame, at + 38)
                else ""
            )
            party.cmta_number = read_u32_le(frame, at + 46)
            party.clearing_account = text[at + 50 : at + 54].rstrip("\x00")
            party.clearing_optional_data = (
                text[at + 54 : at + 70].rstrip("\x00")
                if read_u64_le(frame, at + 54) or read_u64_le(frame, at + 62)
                else ""
            )
            party.equity_party_id = text[at + 70 : at + 74].rstrip("\x00")
            party.equity_leg_short_sell = LETTERS[frame[at + 74]]
            party.frequent_trader_id = text[at + 75 : at + 81].rstrip("\x00")
            at += 81
        self.groups = tuple(groups)
        legs: list[Leg] = []
        for _ in range(alloc_leg_cnt):
            if at >= len(frame):
                raise MisfitError
            leg = Leg()
            legs.append(leg)
            leg.leg_position_effect = LETTERS[frame[at]]
            at += 1
        self.legs = tuple(legs)
        if len(frame) != at:
            raise MisfitError

    def instructions(self) -> Instructions:
        frame, given = self.frame, Instructions()
        text = frame.decode("latin-1")
        given.cross_id = text[12:32].rstrip("\x00")
        given.cross_type = LETTERS[frame[32]]
        given.cross_prioritization = LETTERS[frame[33]]
        given.attributed_quote = LETTERS[frame[54]]
        given.target_party_id = text[55:59].rstrip("\x00")
        given.prevent_match = text[59:62].rstrip("\x00")
        given.routing_firm_id = text[72:76].rstrip("\x00")
        given.client_id_attr = text[76:80].rstrip("\x00")
        given.drill_thru_protection = read_i64_le(frame, 109)
        given.use_drill_thru_override = LETTERS[frame[117]]
        given.equity_ex_destination = LETTERS[frame[118]]
        given.compression = LETTERS[frame[119]]
        given.order_router_subsidy = LETTERS[frame[120]]
        given.cross_initiator = text[121:125].rstrip("\x00")
        given.cross_on_behalf_of_id = text[125:129].rstrip("\x00")
        alloc_cnt: int = frame[131]
        alloc_leg_cnt: int = frame[132]
        at = 133
        for _ in range(alloc_cnt):
            at += 81
        for _ in range(alloc_leg_cnt):
            at += 1
        return given


@mypyc_attr(acyclic=True)
class _NewOrderCrossMultileg2(NewOrderCross):
    def __init__(self, frame: bytes) -> None:
        self.name = "New Order Cross Multileg"
        self.revision = "1.0.10"
        self.frame = frame
        self.is_sequenced = True
        text = frame.decode("latin-1")
        self.matching_unit = frame[6]
        self.reserved = frame[7]
        self.sequence_number = read_u32_le(frame, 8)
        self.cross_id = text[12:32].rstrip("\x00")
        self.cross_type = LETTERS[frame[32]]
        self.cross_prioritization = LETTERS[frame[33]]
        self.price = read_i64_le(frame, 34)
        self.order_qty = read_u32_le(frame, 42)
        self.symbol = text[46:54].rstrip("\x00")
        self.exec_inst = LETTERS[frame[54]]
        self.attributed_quote = LETTERS[frame[55]]
        self.target_party_id = text[56:60].rstrip("\x00")
        self.prevent_match = text[60:63].rstrip("\x00")
        self.auto_match = LETTERS[frame[63]]
        self.auto_match_price = read_i64_le(frame, 64)
        self.last_priority = LETTERS[frame[72]]
        self.routing_firm_id = text[73:77].rstrip("\x00")
        self.client_id_attr = text[77:81].rstrip("\x00")
        self.equity_trade_price = read_i64_le(frame, 81)
        self.equity_trade_size = read_u32_le(frame, 89)
        self.equity_trade_venue = LETTERS[frame[93]]
        self.equity_transact_time = read_u64_le(frame, 94)
        self.equity_buy_clearing_firm = text[102:106].rstrip("\x00")
        self.equity_sell_clearing_firm = text[106:110].rstrip("\x00")
        self.drill_thru_protection = read_i64_le(frame, 110)
        self.equity_ex_destination = LETTERS[frame[118]]
        self.compression = LETTERS[frame[119]]
        self.order_router_subsidy = LETTERS[frame[120]]
        self.cross_initiator = text[121:125].rstrip("\x00")
        alloc_cnt: int = frame[127]
        alloc_leg_cnt: int = frame[128]
        at = 129
        groups: list[Party] = []
        for _ in range(alloc_cnt):
            if at >= len(frame):
                raise MisfitError
            party = Party()
            groups.append(party)
            party.side = LETTERS[frame[at]]
            party.alloc_qty = read_u32_le(frame, at + 1)
            party.cl_ord_id = text[at + 5 : at + 25].rstrip("\x00")
            party.capacity = LETTERS[frame[at + 25]]
            party.give_up_firm_id = text[at + 26 : at + 30].rstrip("\x00")
            party.account = (
                text[at + 30 : at + 46].rstrip("\x00")
                if read_u64_le(frame, at + 30) or read_u64_le(frame, at + 38)
                else ""
            )
            party.cmta_number = read_u32_le(frame, at + 46)
            party.clearing_account = text[at + 50 : at + 54].rstrip("\x00")
            party.clearing_optional_data = (
                text[at + 54 : at + 70].rstrip("\x00")
                if read_u64_le(frame, at + 54) or read_u64_le(frame, at + 62)
                else ""
            )
            party.equity_party_id = text[at + 70 : at + 74].rstrip("\x00")
            party.equity_leg_short_sell = LETTERS[frame[at + 74]]
            party.frequent_trader_id = text[at + 75 : at + 81].rstrip("\x00")
            at += 81
        self.groups = tuple(groups)
        legs: list[Leg] = []
        for _ in range(alloc_leg_cnt):
            if at >= len(frame):
                raise MisfitError
            leg = Leg()
            legs.append(leg)
            leg.leg_position_effect = LETTERS[frame[at]]
            at += 1
        self.legs = tuple(legs)
        if len(frame) != at:
            raise MisfitError

    def instructions(self) -> Instructions:
        frame, given = self.frame, Instructions()
        text = frame.decode("latin-1")
        given.cross_id = text[12:32].rstrip("\x00")
        given.cross_type = LETTERS[frame[32]]
        given.cross_prioritization = LETTERS[frame[33]]
        given.exec_inst = LETTERS[frame[54]]
        given.attributed_quote = LETTERS[frame[55]]
        given.target_party_id = text[56:60].rstrip("\x00")
        given.prevent_match = text[60:63].rstrip("\x00")
        given.routing_firm_id = text[73:77].rstrip("\x00")
        given.client_id_attr = text[77:81].rstrip("\x00")
        given.drill_thru_protection = read_i64_le(frame, 110)
        given.equity_ex_destination = LETTERS[frame[118]]
        given.compression = LETTERS[frame[119]]
        given.order_router_subsidy = LETTERS[frame[120]]
        given.cross_initiator = text[121:125].rstrip("\x00")
        alloc_cnt: int = frame[127]
        alloc_leg_cnt: int = frame[128]
        at = 129
        for _ in range(alloc_cnt):
            at += 81
        for _ in range(alloc_leg_cnt):
            at += 1
        return given


@mypyc_attr(acyclic=True)
class _NewComplexInstrument(NewComplexInstrument):
    def __init__(self, frame: bytes) -> None:
        self.name = "New Complex Instrument"
        self.frame = frame
        self.is_sequenced = True
        text = frame.decode("latin-1")
        self.matching_unit = frame[6]
        self.reserved = frame[7]
        self.sequence_number = read_u32_le(frame, 8)
        self.cl_ord_id = text[12:32].rstrip("\x00")
        self.clearing_firm = text[32:36].rstrip("\x00")
        leg_cnt: int = frame[38]
        at = 39
        legs: list[Leg] = []
        for _ in range(leg_cnt):
            if at >= len(frame):
                raise MisfitError
            leg = Leg()
            legs.append(leg)
            leg.symbol = text[at : at + 8].rstrip("\x00")
            leg.maturity_date = read_u32_le(frame, at + 8)
            leg.strike_price = read_i64_le(frame, at + 12)
            leg.cfi_code = text[at + 20 : at + 22].rstrip("\x00")
            leg.ratio_qty = read_u32_le(frame, at + 22)
            leg.side = LETTERS[frame[at + 26]]
            at += 27
        self.legs = tuple(legs)
        if len(frame) != at:
            raise MisfitError


@mypyc_attr(acyclic=True)
class _ResetRisk(ResetRisk):
    def __init__(self, frame: bytes) -> None:
        self.name = "Reset Risk"
        self.frame = frame
        self.is_sequenced = True
        text = frame.decode("latin-1")
        self.matching_unit = frame[6]
        self.reserved = frame[7]
        self.sequence_number = read_u32_le(frame, 8)
        self.risk_status_id = text[12:28].rstrip("\x00")
        self.risk_reset = text[28:36].rstrip("\x00")
        self.clearing_firm = text[36:40].rstrip("\x00")
        self.risk_root = text[40:46].rstrip("\x00")
        self.target_matching_unit = frame[46]
        self.custom_group_id = read_u16_le(frame, 47)
        if len(frame) != 51:
            raise MisfitError


def read(code: int, frame: bytes) -> Request:
    """Raises `MisfitError` or `IndexError` unless the frame fits its type."""
    if code == 0x1:
        return _LoginRequest(frame)
    if code == 0x2:
        return _LogoutRequest(frame)
    if code == 0x3:
        return _ClientHeartbeat(frame)
    if code == 0x7D1:
        return _NewOrder(frame)
    if code == 0x7D2:
        return _NewOrderShort(frame)
    if code == 0x7DA:
        return _CancelOrder(frame)
    if code == 0x7DF:
        return _MassCancelOrder(frame)
    if code == 0x7E0:
        return _PurgeOrders(frame)
    if code == 0x7E5:
        return _PurgeOrdersV2(frame)
    if code == 0x7DC:
        return _QuoteUpdate(frame)
    if code == 0x7DD:
        return _QuoteUpdateShort(frame)
    if code == 0x7DB:
        return _ModifyOrder(frame)
    if code == 0x7D6:
        with suppress(MisfitError, IndexError):
            return _NewComplexOrder1(frame)
        return _NewComplexOrder2(frame)
    if code == 0x7E7:
        return _NewComplexOrderV2(frame)
    if code == 0x7D7:
        return _NewComplexOrderShort(frame)
    if code == 0x7D3:
        return _NewOrderCross(frame)
    if code == 0x7D8:
        if frame[133:134] == b"\0":
            with suppress(MisfitError, IndexError):
                return _NewOrderCrossMultileg2(frame)
        with suppress(MisfitError, IndexError):
            return _NewOrderCrossMultileg1(frame)
        return _NewOrderCrossMultileg2(frame)
    if code == 0x7D5:
        return _NewComplexInstrument(frame)
    if code == 0x7DE:
        return _ResetRisk(frame)
    raise MisfitError

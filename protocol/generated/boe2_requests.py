"""Reads BOE v2. Generated: do not edit."""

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
    ParamGroup,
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
    first_invalid_bit,
    is_printable,
)


@mypyc_attr(acyclic=True)
class _LoginRequest(LoginRequest):
    def __init__(self, frame: bytes) -> None:
        self.name = "Login Request"
        self.frame = frame
        text = frame.decode("latin-1")
        self.matching_unit = frame[5]
        self.sequence_number = read_u32_le(frame, 6)
        self.session_sub_id = text[10:14].rstrip("\x00")
        self.username = text[14:18].rstrip("\x00")
        self.password = text[18:28].rstrip("\x00")
        number_of_param_groups: int = frame[28]
        at = 29
        param_groups: list[ParamGroup] = []
        for _ in range(number_of_param_groups):
            if at >= len(frame):
                raise MisfitError
            param_group = ParamGroup()
            param_groups.append(param_group)
            end = at + int(read_u16_le(frame, at))
            param_group.param_group_type = frame[at + 2]
            if param_group.param_group_type == 128:
                param_group.no_unspecified_unit_replay = frame[at + 3]
                number_of_units: int = frame[at + 4]
                at += 5
                units: list[Unit] = []
                for _ in range(number_of_units):
                    if at >= len(frame):
                        raise MisfitError
                    unit = Unit()
                    units.append(unit)
                    unit.unit_number = frame[at]
                    unit.unit_sequence = read_u32_le(frame, at + 1)
                    at += 5
                param_group.units = tuple(units)
            elif param_group.param_group_type == 129:
                param_group.message_type = frame[at + 3]
                number_of_return_bitfields: int = frame[at + 4]
                at += 5
                return_bitfields: list[int] = []
                for _ in range(number_of_return_bitfields):
                    if at >= len(frame):
                        raise MisfitError
                    return_bitfields.append(frame[at])
                    at += 1
                param_group.return_bitfields = tuple(return_bitfields)
            else:
                raise MisfitError
            if at != end:
                raise MisfitError
        self.param_groups = tuple(param_groups)
        if len(frame) != at:
            raise MisfitError


@mypyc_attr(acyclic=True)
class _LogoutRequest(LogoutRequest):
    def __init__(self, frame: bytes) -> None:
        self.name = "Logout Request"
        self.frame = frame
        self.matching_unit = frame[5]
        self.sequence_number = read_u32_le(frame, 6)
        if len(frame) != 10:
            raise MisfitError


@mypyc_attr(acyclic=True)
class _ClientHeartbeat(ClientHeartbeat):
    def __init__(self, frame: bytes) -> None:
        self.name = "Client Heartbeat"
        self.frame = frame
        self.matching_unit = frame[5]
        self.sequence_number = read_u32_le(frame, 6)
        if len(frame) != 10:
            raise MisfitError


@mypyc_attr(acyclic=True)
class _NewOrder(NewOrder):
    def __init__(self, frame: bytes) -> None:
        self.name = "New Order"
        self.frame = frame
        self.is_sequenced = True
        text = frame.decode("latin-1")
        self.matching_unit = frame[5]
        self.sequence_number = read_u32_le(frame, 6)
        self.cl_ord_id = text[10:30].rstrip("\x00")
        self.side = LETTERS[frame[30]]
        self.order_qty = read_u32_le(frame, 31)
        number_of_new_order_bitfields: int = frame[35]
        width = number_of_new_order_bitfields
        bits = frame[36 : 36 + width]
        key, mark = f"{text[0:6]}", 35
        at = 36
        at += width
        if at > len(frame):
            raise MisfitError
        self.invalid_bit = first_invalid_bit(bits, b"\xff\xc1\xa7\x7f\x03\xff\x02\xfc\x07\x01")
        if self.invalid_bit:
            return
        if width > 0 and (byte := bits[0]):
            if byte & 1:
                at += 4
            if byte & 2:
                at += 4
            if byte & 4:
                self.price = read_i64_le(frame, at)
                key += text[mark:at]
                mark = at + 8
                at += 8
            if byte & 8:
                at += 1
            if byte & 16:
                at += 1
            if byte & 32:
                at += 1
            if byte & 64:
                at += 4
            if byte & 128:
                at += 4
        if width > 1 and (byte := bits[1]):
            if byte & 1:
                self.symbol = text[at : at + 8].rstrip("\x00")
                key += text[mark:at]
                mark = at + 8
                at += 8
            if byte & 64:
                at += 1
            if byte & 128:
                at += 4
        if width > 2 and (byte := bits[2]):
            if byte & 1:
                self.account = (
                    text[at : at + 16].rstrip("\x00")
                    if read_u64_le(frame, at) or read_u64_le(frame, at + 8)
                    else ""
                )
                key += text[mark:at]
                mark = at + 16
                at += 16
            if byte & 2:
                at += 1
            if byte & 4:
                at += 1
            if byte & 32:
                at += 3
            if byte & 128:
                at += 8
        if width > 3 and (byte := bits[3]):
            if byte & 1:
                self.maturity_date = read_u32_le(frame, at)
                key += text[mark:at]
                mark = at + 4
                at += 4
            if byte & 2:
                self.strike_price = read_i64_le(frame, at)
                key += text[mark:at]
                mark = at + 8
                at += 8
            if byte & 4:
                self.put_or_call = LETTERS[frame[at]]
                key += text[mark:at]
                mark = at + 1
                at += 1
            if byte & 8:
                self.risk_reset = text[at : at + 8].rstrip("\x00")
                at += 8
            if byte & 16:
                at += 1
            if byte & 32:
                at += 4
            if byte & 64:
                at += 4
        if width > 4 and (byte := bits[4]):
            if byte & 1:
                at += 1
            if byte & 2:
                at += 1
        if width > 5 and (byte := bits[5]):
            if byte & 1:
                at += 4
            if byte & 2:
                at += 8
            if byte & 4:
                at += 6
            if byte & 8:
                at += 3
            if byte & 16:
                at += 1
            if byte & 32:
                self.echo_text = text[at : at + 64].rstrip("\x00")
                key += text[mark:at]
                mark = at + 64
                at += 64
            if byte & 64:
                at += 8
            if byte & 128:
                at += 4
        if width > 6 and bits[6] & 2:
            at += 2
        if width > 7 and (byte := bits[7]):
            if byte & 4:
                self.clearing_optional_data = (
                    text[at : at + 16].rstrip("\x00")
                    if read_u64_le(frame, at) or read_u64_le(frame, at + 8)
                    else ""
                )
                key += text[mark:at]
                mark = at + 16
                at += 16
            if byte & 8:
                at += 4
            if byte & 16:
                at += 6
            if byte & 32:
                at += 1
            if byte & 64:
                at += 4
            if byte & 128:
                at += 1
        if width > 8 and (byte := bits[8]):
            if byte & 1:
                at += 3
            if byte & 2:
                at += 1
            if byte & 4:
                at += 1
        if width > 9 and bits[9] & 1:
            at += 1
        if len(frame) != at:
            raise MisfitError
        self.key = key + text[mark:]

    def instructions(self) -> Instructions:
        frame, given = self.frame, Instructions()
        text = frame.decode("latin-1")
        number_of_new_order_bitfields: int = frame[35]
        width = number_of_new_order_bitfields
        bits = frame[36 : 36 + width]
        at = 36
        at += width
        if self.invalid_bit:
            return given
        if width > 0 and (byte := bits[0]):
            if byte & 1:
                given.clearing_firm = text[at : at + 4].rstrip("\x00")
                at += 4
            if byte & 2:
                given.clearing_account = text[at : at + 4].rstrip("\x00")
                at += 4
            if byte & 4:
                at += 8
            if byte & 8:
                given.exec_inst = LETTERS[frame[at]]
                at += 1
            if byte & 16:
                given.ord_type = LETTERS[frame[at]]
                at += 1
            if byte & 32:
                given.time_in_force = LETTERS[frame[at]]
                at += 1
            if byte & 64:
                given.min_qty = read_u32_le(frame, at)
                at += 4
            if byte & 128:
                given.max_floor = read_u32_le(frame, at)
                at += 4
        if width > 1 and (byte := bits[1]):
            if byte & 1:
                at += 8
            if byte & 64:
                given.capacity = LETTERS[frame[at]]
                at += 1
            if byte & 128:
                given.routing_inst = text[at : at + 4].rstrip("\x00")
                at += 4
        if width > 2 and (byte := bits[2]):
            if byte & 1:
                at += 16
            if byte & 2:
                given.display_indicator = LETTERS[frame[at]]
                at += 1
            if byte & 4:
                given.max_remove_pct = frame[at]
                at += 1
            if byte & 32:
                given.prevent_match = text[at : at + 3].rstrip("\x00")
                at += 3
            if byte & 128:
                given.expire_time = read_u64_le(frame, at)
                at += 8
        if width > 3 and (byte := bits[3]):
            if byte & 1:
                at += 4
            if byte & 2:
                at += 8
            if byte & 4:
                at += 1
            if byte & 8:
                at += 8
            if byte & 16:
                given.open_close = LETTERS[frame[at]]
                at += 1
            if byte & 32:
                given.cmta_number = read_u32_le(frame, at)
                at += 4
            if byte & 64:
                given.target_party_id = text[at : at + 4].rstrip("\x00")
                at += 4
        if width > 4 and (byte := bits[4]):
            if byte & 1:
                given.session_eligibility = LETTERS[frame[at]]
                at += 1
            if byte & 2:
                given.attributed_quote = LETTERS[frame[at]]
                at += 1
        if width > 5 and (byte := bits[5]):
            if byte & 1:
                given.display_range = read_u32_le(frame, at)
                at += 4
            if byte & 2:
                given.stop_px = read_i64_le(frame, at)
                at += 8
            if byte & 4:
                given.rout_strategy = text[at : at + 6].rstrip("\x00")
                at += 6
            if byte & 8:
                given.route_delivery_method = text[at : at + 3].rstrip("\x00")
                at += 3
            if byte & 16:
                given.ex_destination = LETTERS[frame[at]]
                at += 1
            if byte & 32:
                at += 64
            if byte & 64:
                given.auction_id = read_u64_le(frame, at)
                at += 8
            if byte & 128:
                given.routing_firm_id = text[at : at + 4].rstrip("\x00")
                at += 4
        if width > 6 and bits[6] & 2:
            given.custom_group_id = read_u16_le(frame, at)
            at += 2
        if width > 7 and (byte := bits[7]):
            if byte & 4:
                at += 16
            if byte & 8:
                given.client_id_attr = text[at : at + 4].rstrip("\x00")
                at += 4
            if byte & 16:
                given.frequent_trader_id = text[at : at + 6].rstrip("\x00")
                at += 6
            if byte & 32:
                given.compression = LETTERS[frame[at]]
                at += 1
            if byte & 64:
                given.floor_destination = text[at : at + 4].rstrip("\x00")
                at += 4
            if byte & 128:
                given.floor_routing_inst = LETTERS[frame[at]]
                at += 1
        if width > 8 and (byte := bits[8]):
            if byte & 1:
                given.order_origin = text[at : at + 3].rstrip("\x00")
                at += 3
            if byte & 2:
                given.order_router_subsidy = LETTERS[frame[at]]
                at += 1
            if byte & 4:
                given.price_type = LETTERS[frame[at]]
                at += 1
        if width > 9 and bits[9] & 1:
            given.held = LETTERS[frame[at]]
            at += 1
        return given

    def unprintable(self) -> str:
        frame = self.frame
        text = frame.decode("latin-1")
        if not is_printable(text[10:30].rstrip("\x00")):
            return "ClOrdID"
        if not is_printable(LETTERS[frame[30]]):
            return "Side"
        number_of_new_order_bitfields: int = frame[35]
        width = number_of_new_order_bitfields
        bits = frame[36 : 36 + width]
        at = 36
        at += width
        if width > 0 and (byte := bits[0]):
            if byte & 1:
                if not is_printable(text[at : at + 4].rstrip("\x00")):
                    return "ClearingFirm"
                at += 4
            if byte & 2:
                if not is_printable(text[at : at + 4].rstrip("\x00")):
                    return "ClearingAccount"
                at += 4
            if byte & 4:
                at += 8
            if byte & 8:
                if not is_printable(LETTERS[frame[at]]):
                    return "ExecInst"
                at += 1
            if byte & 16:
                if not is_printable(LETTERS[frame[at]]):
                    return "OrdType"
                at += 1
            if byte & 32:
                if not is_printable(LETTERS[frame[at]]):
                    return "TimeInForce"
                at += 1
            if byte & 64:
                at += 4
            if byte & 128:
                at += 4
        if width > 1 and (byte := bits[1]):
            if byte & 1:
                if not is_printable(text[at : at + 8].rstrip("\x00")):
                    return "Symbol"
                at += 8
            if byte & 64:
                if not is_printable(LETTERS[frame[at]]):
                    return "Capacity"
                at += 1
            if byte & 128:
                if not is_printable(text[at : at + 4].rstrip("\x00")):
                    return "RoutingInst"
                at += 4
        if width > 2 and (byte := bits[2]):
            if byte & 1:
                if not is_printable(
                    text[at : at + 16].rstrip("\x00")
                    if read_u64_le(frame, at) or read_u64_le(frame, at + 8)
                    else ""
                ):
                    return "Account"
                at += 16
            if byte & 2:
                if not is_printable(LETTERS[frame[at]]):
                    return "DisplayIndicator"
                at += 1
            if byte & 4:
                at += 1
            if byte & 32:
                if not is_printable(text[at : at + 3].rstrip("\x00")):
                    return "PreventMatch"
                at += 3
            if byte & 128:
                at += 8
        if width > 3 and (byte := bits[3]):
            if byte & 1:
                at += 4
            if byte & 2:
                at += 8
            if byte & 4:
                if not is_printable(LETTERS[frame[at]]):
                    return "PutOrCall"
                at += 1
            if byte & 8:
                if not is_printable(text[at : at + 8].rstrip("\x00")):
                    return "RiskReset"
                at += 8
            if byte & 16:
                if not is_printable(LETTERS[frame[at]]):
                    return "OpenClose"
                at += 1
            if byte & 32:
                at += 4
            if byte & 64:
                if not is_printable(text[at : at + 4].rstrip("\x00")):
                    return "TargetPartyID"
                at += 4
        if width > 4 and (byte := bits[4]):
            if byte & 1:
                if not is_printable(LETTERS[frame[at]]):
                    return "SessionEligibility"
                at += 1
            if byte & 2:
                if not is_printable(LETTERS[frame[at]]):
                    return "AttributedQuote"
                at += 1
        if width > 5 and (byte := bits[5]):
            if byte & 1:
                at += 4
            if byte & 2:
                at += 8
            if byte & 4:
                if not is_printable(text[at : at + 6].rstrip("\x00")):
                    return "RoutStrategy"
                at += 6
            if byte & 8:
                if not is_printable(text[at : at + 3].rstrip("\x00")):
                    return "RouteDeliveryMethod"
                at += 3
            if byte & 16:
                if not is_printable(LETTERS[frame[at]]):
                    return "ExDestination"
                at += 1
            if byte & 32:
                if not is_printable(text[at : at + 64].rstrip("\x00")):
                    return "EchoText"
                at += 64
            if byte & 64:
                at += 8
            if byte & 128:
                if not is_printable(text[at : at + 4].rstrip("\x00")):
                    return "RoutingFirmID"
                at += 4
        if width > 6 and bits[6] & 2:
            at += 2
        if width > 7 and (byte := bits[7]):
            if byte & 4:
                if not is_printable(
                    text[at : at + 16].rstrip("\x00")
                    if read_u64_le(frame, at) or read_u64_le(frame, at + 8)
                    else ""
                ):
                    return "ClearingOptionalData"
                at += 16
            if byte & 8:
                if not is_printable(text[at : at + 4].rstrip("\x00")):
                    return "ClientIDAttr"
                at += 4
            if byte & 16:
                if not is_printable(text[at : at + 6].rstrip("\x00")):
                    return "FrequentTraderID"
                at += 6
            if byte & 32:
                if not is_printable(LETTERS[frame[at]]):
                    return "Compression"
                at += 1
            if byte & 64:
                if not is_printable(text[at : at + 4].rstrip("\x00")):
                    return "FloorDestination"
                at += 4
            if byte & 128:
                if not is_printable(LETTERS[frame[at]]):
                    return "FloorRoutingInst"
                at += 1
        if width > 8 and (byte := bits[8]):
            if byte & 1:
                if not is_printable(text[at : at + 3].rstrip("\x00")):
                    return "OrderOrigin"
                at += 3
            if byte & 2:
                if not is_printable(LETTERS[frame[at]]):
                    return "ORS"
                at += 1
            if byte & 4:
                if not is_printable(LETTERS[frame[at]]):
                    return "PriceType"
                at += 1
        if width > 9 and bits[9] & 1:
            if not is_printable(LETTERS[frame[at]]):
                return "Held"
            at += 1
        return ""


@mypyc_attr(acyclic=True)
class _CancelOrder(CancelOrder):
    def __init__(self, frame: bytes) -> None:
        self.name = "Cancel Order"
        self.frame = frame
        self.is_sequenced = True
        text = frame.decode("latin-1")
        self.matching_unit = frame[5]
        self.sequence_number = read_u32_le(frame, 6)
        self.orig_cl_ord_id = text[10:30].rstrip("\x00")
        number_of_cancel_order_bitfields: int = frame[30]
        width = number_of_cancel_order_bitfields
        bits = frame[31 : 31 + width]
        at = 31
        at += width
        if at > len(frame):
            raise MisfitError
        self.invalid_bit = first_invalid_bit(bits, b"?\t")
        if self.invalid_bit:
            return
        if width > 0 and (byte := bits[0]):
            if byte & 1:
                self.clearing_firm = text[at : at + 4].rstrip("\x00")
                at += 4
            if byte & 2:
                self.mass_cancel_lockout = LETTERS[frame[at]]
                at += 1
            if byte & 4:
                self.mass_cancel = LETTERS[frame[at]]
                at += 1
            if byte & 8:
                self.risk_root = text[at : at + 6].rstrip("\x00")
                at += 6
            if byte & 16:
                self.mass_cancel_id = text[at : at + 20].rstrip("\x00")
                at += 20
            if byte & 32:
                self.routing_firm_id = text[at : at + 4].rstrip("\x00")
                at += 4
        if width > 1 and (byte := bits[1]):
            if byte & 1:
                self.mass_cancel_inst = text[at : at + 16].rstrip("\x00")
                at += 16
            if byte & 8:
                self.send_time = read_u64_le(frame, at)
                at += 8
        if len(frame) != at:
            raise MisfitError

    def unprintable(self) -> str:
        frame = self.frame
        text = frame.decode("latin-1")
        if not is_printable(text[10:30].rstrip("\x00")):
            return "OrigClOrdID"
        number_of_cancel_order_bitfields: int = frame[30]
        width = number_of_cancel_order_bitfields
        bits = frame[31 : 31 + width]
        at = 31
        at += width
        if width > 0 and (byte := bits[0]):
            if byte & 1:
                if not is_printable(text[at : at + 4].rstrip("\x00")):
                    return "ClearingFirm"
                at += 4
            if byte & 2:
                if not is_printable(LETTERS[frame[at]]):
                    return "MassCancelLockout"
                at += 1
            if byte & 4:
                if not is_printable(LETTERS[frame[at]]):
                    return "MassCancel"
                at += 1
            if byte & 8:
                if not is_printable(text[at : at + 6].rstrip("\x00")):
                    return "RiskRoot"
                at += 6
            if byte & 16:
                if not is_printable(text[at : at + 20].rstrip("\x00")):
                    return "MassCancelID"
                at += 20
            if byte & 32:
                if not is_printable(text[at : at + 4].rstrip("\x00")):
                    return "RoutingFirmID"
                at += 4
        if width > 1 and (byte := bits[1]):
            if byte & 1:
                if not is_printable(text[at : at + 16].rstrip("\x00")):
                    return "MassCancelInst"
                at += 16
            if byte & 8:
                at += 8
        return ""


@mypyc_attr(acyclic=True)
class _PurgeOrders(CancelOrder):
    def __init__(self, frame: bytes) -> None:
        self.name = "Purge Orders"
        self.frame = frame
        self.is_sequenced = True
        text = frame.decode("latin-1")
        self.matching_unit = frame[5]
        self.sequence_number = read_u32_le(frame, 6)
        self.mass_cancel = LETTERS[frame[10]]
        number_of_purge_orders_bitfields: int = frame[11]
        width = number_of_purge_orders_bitfields
        bits = frame[12 : 12 + width]
        at = 12
        at += width
        if at > len(frame):
            raise MisfitError
        self.invalid_bit = first_invalid_bit(bits, b"?\xc0")
        if self.invalid_bit:
            return
        custom_group_id_cnt: int = frame[at]
        at += 1
        custom_group_ids: list[int] = []
        for _ in range(custom_group_id_cnt):
            if at >= len(frame):
                raise MisfitError
            custom_group_ids.append(read_u16_le(frame, at))
            at += 2
        self.custom_group_ids = tuple(custom_group_ids)
        if width > 0 and (byte := bits[0]):
            if byte & 1:
                self.clearing_firm = text[at : at + 4].rstrip("\x00")
                at += 4
            if byte & 2:
                self.mass_cancel_lockout = LETTERS[frame[at]]
                at += 1
            if byte & 4:
                self.mass_cancel_inst = text[at : at + 16].rstrip("\x00")
                at += 16
            if byte & 8:
                self.risk_root = text[at : at + 6].rstrip("\x00")
                at += 6
            if byte & 16:
                self.mass_cancel_id = text[at : at + 20].rstrip("\x00")
                at += 20
            if byte & 32:
                self.routing_firm_id = text[at : at + 4].rstrip("\x00")
                at += 4
        if width > 1 and (byte := bits[1]):
            if byte & 64:
                self.send_time = read_u64_le(frame, at)
                at += 8
            if byte & 128:
                self.target_matching_unit = frame[at]
                at += 1
        if len(frame) != at:
            raise MisfitError

    def unprintable(self) -> str:
        frame = self.frame
        text = frame.decode("latin-1")
        if not is_printable(LETTERS[frame[10]]):
            return "MassCancel"
        number_of_purge_orders_bitfields: int = frame[11]
        width = number_of_purge_orders_bitfields
        bits = frame[12 : 12 + width]
        at = 12
        at += width
        custom_group_id_cnt: int = frame[at]
        at += 1
        for _ in range(custom_group_id_cnt):
            at += 2
        if width > 0 and (byte := bits[0]):
            if byte & 1:
                if not is_printable(text[at : at + 4].rstrip("\x00")):
                    return "ClearingFirm"
                at += 4
            if byte & 2:
                if not is_printable(LETTERS[frame[at]]):
                    return "MassCancelLockout"
                at += 1
            if byte & 4:
                if not is_printable(text[at : at + 16].rstrip("\x00")):
                    return "MassCancelInst"
                at += 16
            if byte & 8:
                if not is_printable(text[at : at + 6].rstrip("\x00")):
                    return "RiskRoot"
                at += 6
            if byte & 16:
                if not is_printable(text[at : at + 20].rstrip("\x00")):
                    return "MassCancelID"
                at += 20
            if byte & 32:
                if not is_printable(text[at : at + 4].rstrip("\x00")):
                    return "RoutingFirmID"
                at += 4
        if width > 1 and (byte := bits[1]):
            if byte & 64:
                at += 8
            if byte & 128:
                at += 1
        return ""


@mypyc_attr(acyclic=True)
class _QuoteUpdate(QuoteUpdate):
    def __init__(self, frame: bytes) -> None:
        self.name = "Quote Update"
        self.frame = frame
        self.is_sequenced = True
        text = frame.decode("latin-1")
        self.matching_unit = frame[5]
        self.sequence_number = read_u32_le(frame, 6)
        self.quote_update_id = text[10:26].rstrip("\x00")
        self.clearing_firm = text[26:30].rstrip("\x00")
        self.clearing_account = text[30:34].rstrip("\x00")
        self.cmta_number = read_u32_le(frame, 34)
        self.account = (
            text[38:54].rstrip("\x00") if read_u64_le(frame, 38) or read_u64_le(frame, 46) else ""
        )
        self.custom_group_id = read_u16_le(frame, 54)
        self.capacity = LETTERS[frame[56]]
        self.send_time = read_u64_le(frame, 72)
        self.posting_instruction = LETTERS[frame[80]]
        self.session_eligibility = LETTERS[frame[81]]
        quote_cnt: int = frame[82]
        at = 83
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
            at += 32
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
        self.matching_unit = frame[5]
        self.sequence_number = read_u32_le(frame, 6)
        self.quote_update_id = text[10:26].rstrip("\x00")
        self.clearing_firm = text[26:30].rstrip("\x00")
        self.clearing_account = text[30:34].rstrip("\x00")
        self.custom_group_id = read_u16_le(frame, 34)
        self.capacity = LETTERS[frame[36]]
        self.send_time = read_u64_le(frame, 40)
        self.posting_instruction = LETTERS[frame[48]]
        self.session_eligibility = LETTERS[frame[49]]
        quote_cnt: int = frame[50]
        at = 51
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
        self.matching_unit = frame[5]
        self.sequence_number = read_u32_le(frame, 6)
        self.cl_ord_id = text[10:30].rstrip("\x00")
        self.orig_cl_ord_id = text[30:50].rstrip("\x00")
        number_of_modify_order_bitfields: int = frame[50]
        width = number_of_modify_order_bitfields
        bits = frame[51 : 51 + width]
        at = 51
        at += width
        if at > len(frame):
            raise MisfitError
        self.invalid_bit = first_invalid_bit(bits, b"}'")
        if self.invalid_bit:
            return
        if width > 0 and (byte := bits[0]):
            if byte & 1:
                self.clearing_firm = text[at : at + 4].rstrip("\x00")
                at += 4
            if byte & 4:
                self.order_qty = read_u32_le(frame, at)
                at += 4
            if byte & 8:
                self.price = read_i64_le(frame, at)
                at += 8
            if byte & 16:
                self.ord_type = LETTERS[frame[at]]
                at += 1
            if byte & 32:
                self.cancel_orig_on_reject = LETTERS[frame[at]]
                at += 1
            if byte & 64:
                self.exec_inst = LETTERS[frame[at]]
                at += 1
        if width > 1 and (byte := bits[1]):
            if byte & 1:
                self.max_floor = read_u32_le(frame, at)
                at += 4
            if byte & 2:
                self.stop_px = read_i64_le(frame, at)
                at += 8
            if byte & 4:
                self.routing_firm_id = text[at : at + 4].rstrip("\x00")
                at += 4
            if byte & 32:
                self.frequent_trader_id = text[at : at + 6].rstrip("\x00")
                at += 6
        if len(frame) != at:
            raise MisfitError


@mypyc_attr(acyclic=True)
class _NewComplexOrder(NewComplexOrder):
    def __init__(self, frame: bytes) -> None:
        self.name = "New Complex Order"
        self.frame = frame
        self.is_sequenced = True
        text = frame.decode("latin-1")
        self.matching_unit = frame[5]
        self.sequence_number = read_u32_le(frame, 6)
        self.cl_ord_id = text[10:30].rstrip("\x00")
        self.side = LETTERS[frame[30]]
        self.order_qty = read_u32_le(frame, 31)
        number_of_new_complex_order_bitfields: int = frame[35]
        width = number_of_new_complex_order_bitfields
        bits = frame[36 : 36 + width]
        key, mark = f"{text[0:6]}", 35
        at = 36
        at += width
        if at > len(frame):
            raise MisfitError
        self.invalid_bit = first_invalid_bit(bits, b"\xff\xff\xaf\xff\xff\x06\x80\x1e")
        if self.invalid_bit:
            return
        no_legs: int = frame[at]
        at += 1
        legs: list[Leg] = []
        for _ in range(no_legs):
            if at >= len(frame):
                raise MisfitError
            leg = Leg()
            legs.append(leg)
            leg.leg_position_effect = LETTERS[frame[at]]
            at += 1
        self.legs = tuple(legs)
        if width > 0 and (byte := bits[0]):
            if byte & 1:
                at += 4
            if byte & 2:
                at += 4
            if byte & 4:
                self.price = read_i64_le(frame, at)
                key += text[mark:at]
                mark = at + 8
                at += 8
            if byte & 8:
                at += 1
            if byte & 16:
                at += 1
            if byte & 32:
                self.symbol = text[at : at + 8].rstrip("\x00")
                key += text[mark:at]
                mark = at + 8
                at += 8
            if byte & 64:
                at += 1
            if byte & 128:
                at += 4
        if width > 1 and (byte := bits[1]):
            if byte & 1:
                self.account = (
                    text[at : at + 16].rstrip("\x00")
                    if read_u64_le(frame, at) or read_u64_le(frame, at + 8)
                    else ""
                )
                key += text[mark:at]
                mark = at + 16
                at += 16
            if byte & 2:
                at += 3
            if byte & 4:
                at += 8
            if byte & 8:
                at += 4
            if byte & 16:
                at += 4
            if byte & 32:
                at += 1
            if byte & 64:
                self.echo_text = text[at : at + 64].rstrip("\x00")
                key += text[mark:at]
                mark = at + 64
                at += 64
            if byte & 128:
                at += 8
        if width > 2 and (byte := bits[2]):
            if byte & 1:
                at += 4
            if byte & 2:
                at += 8
            if byte & 4:
                self.risk_reset = text[at : at + 8].rstrip("\x00")
                at += 8
            if byte & 8:
                at += 2
            if byte & 32:
                at += 4
            if byte & 128:
                self.clearing_optional_data = (
                    text[at : at + 16].rstrip("\x00")
                    if read_u64_le(frame, at) or read_u64_le(frame, at + 8)
                    else ""
                )
                key += text[mark:at]
                mark = at + 16
                at += 16
        if width > 3 and (byte := bits[3]):
            if byte & 1:
                at += 4
            if byte & 2:
                at += 6
            if byte & 4:
                at += 1
            if byte & 8:
                at += 4
            if byte & 16:
                at += 4
            if byte & 32:
                at += 1
            if byte & 64:
                at += 1
            if byte & 128:
                at += 1
        if width > 4 and (byte := bits[4]):
            if byte & 1:
                at += 1
            if byte & 2:
                at += 4
            if byte & 4:
                at += 1
            if byte & 8:
                at += 1
            if byte & 16:
                at += 3
            if byte & 32:
                at += 1
            if byte & 64:
                at += 1
            if byte & 128:
                at += 1
        if width > 5 and (byte := bits[5]):
            if byte & 2:
                at += 1
            if byte & 4:
                at += 1
        if width > 6 and bits[6] & 128:
            at += 1
        if width > 7 and (byte := bits[7]):
            if byte & 2:
                at += 4
            if byte & 4:
                at += 4
            if byte & 8:
                at += 8
            if byte & 16:
                at += 1
        if len(frame) != at:
            raise MisfitError
        self.key = key + text[mark:]

    def instructions(self) -> Instructions:
        frame, given = self.frame, Instructions()
        text = frame.decode("latin-1")
        number_of_new_complex_order_bitfields: int = frame[35]
        width = number_of_new_complex_order_bitfields
        bits = frame[36 : 36 + width]
        at = 36
        at += width
        if self.invalid_bit:
            return given
        no_legs: int = frame[at]
        at += 1
        for _ in range(no_legs):
            at += 1
        if width > 0 and (byte := bits[0]):
            if byte & 1:
                given.clearing_firm = text[at : at + 4].rstrip("\x00")
                at += 4
            if byte & 2:
                given.clearing_account = text[at : at + 4].rstrip("\x00")
                at += 4
            if byte & 4:
                at += 8
            if byte & 8:
                given.ord_type = LETTERS[frame[at]]
                at += 1
            if byte & 16:
                given.time_in_force = LETTERS[frame[at]]
                at += 1
            if byte & 32:
                at += 8
            if byte & 64:
                given.capacity = LETTERS[frame[at]]
                at += 1
            if byte & 128:
                given.routing_inst = text[at : at + 4].rstrip("\x00")
                at += 4
        if width > 1 and (byte := bits[1]):
            if byte & 1:
                at += 16
            if byte & 2:
                given.prevent_match = text[at : at + 3].rstrip("\x00")
                at += 3
            if byte & 4:
                given.expire_time = read_u64_le(frame, at)
                at += 8
            if byte & 8:
                given.cmta_number = read_u32_le(frame, at)
                at += 4
            if byte & 16:
                given.target_party_id = text[at : at + 4].rstrip("\x00")
                at += 4
            if byte & 32:
                given.attributed_quote = LETTERS[frame[at]]
                at += 1
            if byte & 64:
                at += 64
            if byte & 128:
                given.auction_id = read_u64_le(frame, at)
                at += 8
        if width > 2 and (byte := bits[2]):
            if byte & 1:
                given.routing_firm_id = text[at : at + 4].rstrip("\x00")
                at += 4
            if byte & 2:
                given.drill_thru_protection = read_i64_le(frame, at)
                at += 8
            if byte & 4:
                at += 8
            if byte & 8:
                given.custom_group_id = read_u16_le(frame, at)
                at += 2
            if byte & 32:
                given.equity_party_id = text[at : at + 4].rstrip("\x00")
                at += 4
            if byte & 128:
                at += 16
        if width > 3 and (byte := bits[3]):
            if byte & 1:
                given.client_id_attr = text[at : at + 4].rstrip("\x00")
                at += 4
            if byte & 2:
                given.frequent_trader_id = text[at : at + 6].rstrip("\x00")
                at += 6
            if byte & 4:
                given.session_eligibility = LETTERS[frame[at]]
                at += 1
            if byte & 8:
                given.max_floor = read_u32_le(frame, at)
                at += 4
            if byte & 16:
                given.display_range = read_u32_le(frame, at)
                at += 4
            if byte & 32:
                given.combo_order = LETTERS[frame[at]]
                at += 1
            if byte & 64:
                given.compression = LETTERS[frame[at]]
                at += 1
            if byte & 128:
                given.equity_ex_destination = LETTERS[frame[at]]
                at += 1
        if width > 4 and (byte := bits[4]):
            if byte & 1:
                given.equity_leg_short_sell = LETTERS[frame[at]]
                at += 1
            if byte & 2:
                given.floor_destination = text[at : at + 4].rstrip("\x00")
                at += 4
            if byte & 4:
                given.floor_routing_inst = LETTERS[frame[at]]
                at += 1
            if byte & 8:
                given.multi_class_sprd = LETTERS[frame[at]]
                at += 1
            if byte & 16:
                given.order_origin = text[at : at + 3].rstrip("\x00")
                at += 3
            if byte & 32:
                given.order_router_subsidy = LETTERS[frame[at]]
                at += 1
            if byte & 64:
                given.price_type = LETTERS[frame[at]]
                at += 1
            if byte & 128:
                given.strategy_id = LETTERS[frame[at]]
                at += 1
        if width > 5 and (byte := bits[5]):
            if byte & 2:
                given.exec_inst = LETTERS[frame[at]]
                at += 1
            if byte & 4:
                given.tied_hedge = LETTERS[frame[at]]
                at += 1
        if width > 6 and bits[6] & 128:
            given.held = LETTERS[frame[at]]
            at += 1
        if width > 7 and (byte := bits[7]):
            if byte & 2:
                given.cross_initiator = text[at : at + 4].rstrip("\x00")
                at += 4
            if byte & 4:
                given.cross_on_behalf_of_id = text[at : at + 4].rstrip("\x00")
                at += 4
            if byte & 8:
                given.stop_px = read_i64_le(frame, at)
                at += 8
            if byte & 16:
                given.stop_px_type = LETTERS[frame[at]]
                at += 1
        return given

    def unprintable(self) -> str:
        frame = self.frame
        text = frame.decode("latin-1")
        if not is_printable(text[10:30].rstrip("\x00")):
            return "ClOrdID"
        if not is_printable(LETTERS[frame[30]]):
            return "Side"
        number_of_new_complex_order_bitfields: int = frame[35]
        width = number_of_new_complex_order_bitfields
        bits = frame[36 : 36 + width]
        at = 36
        at += width
        no_legs: int = frame[at]
        at += 1
        for _ in range(no_legs):
            if not is_printable(LETTERS[frame[at]]):
                return "Legs"
            at += 1
        if width > 0 and (byte := bits[0]):
            if byte & 1:
                if not is_printable(text[at : at + 4].rstrip("\x00")):
                    return "ClearingFirm"
                at += 4
            if byte & 2:
                if not is_printable(text[at : at + 4].rstrip("\x00")):
                    return "ClearingAccount"
                at += 4
            if byte & 4:
                at += 8
            if byte & 8:
                if not is_printable(LETTERS[frame[at]]):
                    return "OrdType"
                at += 1
            if byte & 16:
                if not is_printable(LETTERS[frame[at]]):
                    return "TimeInForce"
                at += 1
            if byte & 32:
                if not is_printable(text[at : at + 8].rstrip("\x00")):
                    return "Symbol"
                at += 8
            if byte & 64:
                if not is_printable(LETTERS[frame[at]]):
                    return "Capacity"
                at += 1
            if byte & 128:
                if not is_printable(text[at : at + 4].rstrip("\x00")):
                    return "RoutingInst"
                at += 4
        if width > 1 and (byte := bits[1]):
            if byte & 1:
                if not is_printable(
                    text[at : at + 16].rstrip("\x00")
                    if read_u64_le(frame, at) or read_u64_le(frame, at + 8)
                    else ""
                ):
                    return "Account"
                at += 16
            if byte & 2:
                if not is_printable(text[at : at + 3].rstrip("\x00")):
                    return "PreventMatch"
                at += 3
            if byte & 4:
                at += 8
            if byte & 8:
                at += 4
            if byte & 16:
                if not is_printable(text[at : at + 4].rstrip("\x00")):
                    return "TargetPartyID"
                at += 4
            if byte & 32:
                if not is_printable(LETTERS[frame[at]]):
                    return "AttributedQuote"
                at += 1
            if byte & 64:
                if not is_printable(text[at : at + 64].rstrip("\x00")):
                    return "EchoText"
                at += 64
            if byte & 128:
                at += 8
        if width > 2 and (byte := bits[2]):
            if byte & 1:
                if not is_printable(text[at : at + 4].rstrip("\x00")):
                    return "RoutingFirmID"
                at += 4
            if byte & 2:
                at += 8
            if byte & 4:
                if not is_printable(text[at : at + 8].rstrip("\x00")):
                    return "RiskReset"
                at += 8
            if byte & 8:
                at += 2
            if byte & 32:
                if not is_printable(text[at : at + 4].rstrip("\x00")):
                    return "EquityPartyId"
                at += 4
            if byte & 128:
                if not is_printable(
                    text[at : at + 16].rstrip("\x00")
                    if read_u64_le(frame, at) or read_u64_le(frame, at + 8)
                    else ""
                ):
                    return "ClearingOptionalData"
                at += 16
        if width > 3 and (byte := bits[3]):
            if byte & 1:
                if not is_printable(text[at : at + 4].rstrip("\x00")):
                    return "ClientIDAttr"
                at += 4
            if byte & 2:
                if not is_printable(text[at : at + 6].rstrip("\x00")):
                    return "FrequentTraderID"
                at += 6
            if byte & 4:
                if not is_printable(LETTERS[frame[at]]):
                    return "SessionEligibility"
                at += 1
            if byte & 8:
                at += 4
            if byte & 16:
                at += 4
            if byte & 32:
                if not is_printable(LETTERS[frame[at]]):
                    return "ComboOrder"
                at += 1
            if byte & 64:
                if not is_printable(LETTERS[frame[at]]):
                    return "Compression"
                at += 1
            if byte & 128:
                if not is_printable(LETTERS[frame[at]]):
                    return "EquityExDestination"
                at += 1
        if width > 4 and (byte := bits[4]):
            if byte & 1:
                if not is_printable(LETTERS[frame[at]]):
                    return "EquityLegShortSell"
                at += 1
            if byte & 2:
                if not is_printable(text[at : at + 4].rstrip("\x00")):
                    return "FloorDestination"
                at += 4
            if byte & 4:
                if not is_printable(LETTERS[frame[at]]):
                    return "FloorRoutingInst"
                at += 1
            if byte & 8:
                if not is_printable(LETTERS[frame[at]]):
                    return "MultiClassSprd"
                at += 1
            if byte & 16:
                if not is_printable(text[at : at + 3].rstrip("\x00")):
                    return "OrderOrigin"
                at += 3
            if byte & 32:
                if not is_printable(LETTERS[frame[at]]):
                    return "ORS"
                at += 1
            if byte & 64:
                if not is_printable(LETTERS[frame[at]]):
                    return "PriceType"
                at += 1
            if byte & 128:
                if not is_printable(LETTERS[frame[at]]):
                    return "StrategyID"
                at += 1
        if width > 5 and (byte := bits[5]):
            if byte & 2:
                if not is_printable(LETTERS[frame[at]]):
                    return "ExecInst"
                at += 1
            if byte & 4:
                if not is_printable(LETTERS[frame[at]]):
                    return "TiedHedge"
                at += 1
        if width > 6 and bits[6] & 128:
            if not is_printable(LETTERS[frame[at]]):
                return "Held"
            at += 1
        if width > 7 and (byte := bits[7]):
            if byte & 2:
                if not is_printable(text[at : at + 4].rstrip("\x00")):
                    return "CrossInitiator"
                at += 4
            if byte & 4:
                if not is_printable(text[at : at + 4].rstrip("\x00")):
                    return "CrossOnBehalfOfID"
                at += 4
            if byte & 8:
                at += 8
            if byte & 16:
                if not is_printable(LETTERS[frame[at]]):
                    return "StopPxType"
                at += 1
        return ""


@mypyc_attr(acyclic=True)
class _NewOrderCross1(NewOrderCross):
    def __init__(self, frame: bytes) -> None:
        self.name = "New Order Cross"
        self.frame = frame
        self.is_sequenced = True
        text = frame.decode("latin-1")
        self.matching_unit = frame[5]
        self.sequence_number = read_u32_le(frame, 6)
        self.cross_id = text[10:30].rstrip("\x00")
        self.cross_type = LETTERS[frame[30]]
        self.cross_prioritization = LETTERS[frame[31]]
        self.price = read_i64_le(frame, 32)
        self.order_qty = read_u32_le(frame, 40)
        number_of_new_order_cross_bitfields: int = frame[44]
        width = number_of_new_order_cross_bitfields
        bits = frame[45 : 45 + width]
        at = 45
        at += width
        if at > len(frame):
            raise MisfitError
        self.invalid_bit = first_invalid_bit(bits, b"\xff\xff\xff\x07")
        if self.invalid_bit:
            return
        group_cnt: int = read_u16_le(frame, at)
        at += 2
        groups: list[Party] = []
        for _ in range(group_cnt):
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
            at += 31
            if width > 1 and (byte := bits[1]):
                if byte & 8:
                    party.account = (
                        text[at : at + 16].rstrip("\x00")
                        if read_u64_le(frame, at) or read_u64_le(frame, at + 8)
                        else ""
                    )
                    at += 16
                if byte & 16:
                    party.cmta_number = read_u32_le(frame, at)
                    at += 4
                if byte & 32:
                    party.clearing_account = text[at : at + 4].rstrip("\x00")
                    at += 4
            if width > 3 and bits[3] & 4:
                party.frequent_trader_id = text[at : at + 6].rstrip("\x00")
                at += 6
        self.groups = tuple(groups)
        if width > 0 and (byte := bits[0]):
            if byte & 1:
                self.symbol = text[at : at + 8].rstrip("\x00")
                at += 8
            if byte & 2:
                self.maturity_date = read_u32_le(frame, at)
                at += 4
            if byte & 4:
                self.strike_price = read_i64_le(frame, at)
                at += 8
            if byte & 8:
                self.put_or_call = LETTERS[frame[at]]
                at += 1
            if byte & 16:
                self.exec_inst = LETTERS[frame[at]]
                at += 1
            if byte & 32:
                self.attributed_quote = LETTERS[frame[at]]
                at += 1
            if byte & 64:
                self.target_party_id = text[at : at + 4].rstrip("\x00")
                at += 4
            if byte & 128:
                self.prevent_match = text[at : at + 3].rstrip("\x00")
                at += 3
        if width > 1 and (byte := bits[1]):
            if byte & 1:
                self.auto_match = LETTERS[frame[at]]
                at += 1
            if byte & 2:
                self.auto_match_price = read_i64_le(frame, at)
                at += 8
            if byte & 4:
                self.last_priority = LETTERS[frame[at]]
                at += 1
            if byte & 64:
                self.routing_firm_id = text[at : at + 4].rstrip("\x00")
                at += 4
            if byte & 128:
                self.clearing_optional_data = (
                    text[at : at + 16].rstrip("\x00")
                    if read_u64_le(frame, at) or read_u64_le(frame, at + 8)
                    else ""
                )
                at += 16
        if width > 2 and (byte := bits[2]):
            if byte & 1:
                self.client_id_attr = text[at : at + 4].rstrip("\x00")
                at += 4
            if byte & 2:
                self.equity_trade_price = read_i64_le(frame, at)
                at += 8
            if byte & 4:
                self.equity_trade_size = read_u32_le(frame, at)
                at += 4
            if byte & 8:
                self.equity_trade_venue = LETTERS[frame[at]]
                at += 1
            if byte & 16:
                self.equity_transact_time = read_u64_le(frame, at)
                at += 8
            if byte & 32:
                self.equity_buy_clearing_firm = text[at : at + 4].rstrip("\x00")
                at += 4
            if byte & 64:
                self.equity_sell_clearing_firm = text[at : at + 4].rstrip("\x00")
                at += 4
            if byte & 128:
                self.session_eligibility = LETTERS[frame[at]]
                at += 1
        if width > 3 and (byte := bits[3]):
            if byte & 1:
                self.compression = LETTERS[frame[at]]
                at += 1
            if byte & 2:
                self.order_router_subsidy = LETTERS[frame[at]]
                at += 1
        if len(frame) != at:
            raise MisfitError

    def instructions(self) -> Instructions:
        frame, given = self.frame, Instructions()
        text = frame.decode("latin-1")
        given.cross_id = text[10:30].rstrip("\x00")
        given.cross_type = LETTERS[frame[30]]
        given.cross_prioritization = LETTERS[frame[31]]
        number_of_new_order_cross_bitfields: int = frame[44]
        width = number_of_new_order_cross_bitfields
        bits = frame[45 : 45 + width]
        at = 45
        at += width
        if self.invalid_bit:
            return given
        group_cnt: int = read_u16_le(frame, at)
        at += 2
        for _ in range(group_cnt):
            at += 31
            if width > 1 and (byte := bits[1]):
                if byte & 8:
                    at += 16
                if byte & 16:
                    at += 4
                if byte & 32:
                    at += 4
            if width > 3 and bits[3] & 4:
                at += 6
        if width > 0 and (byte := bits[0]):
            if byte & 1:
                at += 8
            if byte & 2:
                at += 4
            if byte & 4:
                at += 8
            if byte & 8:
                at += 1
            if byte & 16:
                given.exec_inst = LETTERS[frame[at]]
                at += 1
            if byte & 32:
                given.attributed_quote = LETTERS[frame[at]]
                at += 1
            if byte & 64:
                given.target_party_id = text[at : at + 4].rstrip("\x00")
                at += 4
            if byte & 128:
                given.prevent_match = text[at : at + 3].rstrip("\x00")
                at += 3
        if width > 1 and (byte := bits[1]):
            if byte & 1:
                at += 1
            if byte & 2:
                at += 8
            if byte & 4:
                at += 1
            if byte & 64:
                given.routing_firm_id = text[at : at + 4].rstrip("\x00")
                at += 4
            if byte & 128:
                at += 16
        if width > 2 and (byte := bits[2]):
            if byte & 1:
                given.client_id_attr = text[at : at + 4].rstrip("\x00")
                at += 4
            if byte & 2:
                at += 8
            if byte & 4:
                at += 4
            if byte & 8:
                at += 1
            if byte & 16:
                at += 8
            if byte & 32:
                at += 4
            if byte & 64:
                at += 4
            if byte & 128:
                given.session_eligibility = LETTERS[frame[at]]
                at += 1
        if width > 3 and (byte := bits[3]):
            if byte & 1:
                given.compression = LETTERS[frame[at]]
                at += 1
            if byte & 2:
                given.order_router_subsidy = LETTERS[frame[at]]
                at += 1
        return given


@mypyc_attr(acyclic=True)
class _NewOrderCross2(NewOrderCross):
    def __init__(self, frame: bytes) -> None:
        self.name = "New Order Cross"
        self.revision = "2.11.101"
        self.frame = frame
        self.is_sequenced = True
        text = frame.decode("latin-1")
        self.matching_unit = frame[5]
        self.sequence_number = read_u32_le(frame, 6)
        self.cross_id = text[10:30].rstrip("\x00")
        self.cross_type = LETTERS[frame[30]]
        self.cross_prioritization = LETTERS[frame[31]]
        self.price = read_i64_le(frame, 32)
        self.order_qty = read_u32_le(frame, 40)
        number_of_new_order_cross_bitfields: int = frame[44]
        width = number_of_new_order_cross_bitfields
        bits = frame[45 : 45 + width]
        at = 45
        at += width
        if at > len(frame):
            raise MisfitError
        self.invalid_bit = first_invalid_bit(bits, b"\xff\xff\xff\x07")
        if self.invalid_bit:
            return
        group_cnt: int = read_u16_le(frame, at)
        at += 2
        groups: list[Party] = []
        for _ in range(group_cnt):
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
            at += 31
            if width > 1 and (byte := bits[1]):
                if byte & 8:
                    party.account = (
                        text[at : at + 16].rstrip("\x00")
                        if read_u64_le(frame, at) or read_u64_le(frame, at + 8)
                        else ""
                    )
                    at += 16
                if byte & 16:
                    party.cmta_number = read_u32_le(frame, at)
                    at += 4
                if byte & 32:
                    party.clearing_account = text[at : at + 4].rstrip("\x00")
                    at += 4
                if byte & 128:
                    party.clearing_optional_data = (
                        text[at : at + 16].rstrip("\x00")
                        if read_u64_le(frame, at) or read_u64_le(frame, at + 8)
                        else ""
                    )
                    at += 16
            if width > 3 and bits[3] & 4:
                party.frequent_trader_id = text[at : at + 6].rstrip("\x00")
                at += 6
        self.groups = tuple(groups)
        if width > 0 and (byte := bits[0]):
            if byte & 1:
                self.symbol = text[at : at + 8].rstrip("\x00")
                at += 8
            if byte & 2:
                self.maturity_date = read_u32_le(frame, at)
                at += 4
            if byte & 4:
                self.strike_price = read_i64_le(frame, at)
                at += 8
            if byte & 8:
                self.put_or_call = LETTERS[frame[at]]
                at += 1
            if byte & 16:
                self.exec_inst = LETTERS[frame[at]]
                at += 1
            if byte & 32:
                self.attributed_quote = LETTERS[frame[at]]
                at += 1
            if byte & 64:
                self.target_party_id = text[at : at + 4].rstrip("\x00")
                at += 4
            if byte & 128:
                self.prevent_match = text[at : at + 3].rstrip("\x00")
                at += 3
        if width > 1 and (byte := bits[1]):
            if byte & 1:
                self.auto_match = LETTERS[frame[at]]
                at += 1
            if byte & 2:
                self.auto_match_price = read_i64_le(frame, at)
                at += 8
            if byte & 4:
                self.last_priority = LETTERS[frame[at]]
                at += 1
            if byte & 64:
                self.routing_firm_id = text[at : at + 4].rstrip("\x00")
                at += 4
        if width > 2 and (byte := bits[2]):
            if byte & 1:
                self.client_id_attr = text[at : at + 4].rstrip("\x00")
                at += 4
            if byte & 2:
                self.equity_trade_price = read_i64_le(frame, at)
                at += 8
            if byte & 4:
                self.equity_trade_size = read_u32_le(frame, at)
                at += 4
            if byte & 8:
                self.equity_trade_venue = LETTERS[frame[at]]
                at += 1
            if byte & 16:
                self.equity_transact_time = read_u64_le(frame, at)
                at += 8
            if byte & 32:
                self.equity_buy_clearing_firm = text[at : at + 4].rstrip("\x00")
                at += 4
            if byte & 64:
                self.equity_sell_clearing_firm = text[at : at + 4].rstrip("\x00")
                at += 4
            if byte & 128:
                self.session_eligibility = LETTERS[frame[at]]
                at += 1
        if width > 3 and (byte := bits[3]):
            if byte & 1:
                self.compression = LETTERS[frame[at]]
                at += 1
            if byte & 2:
                self.order_router_subsidy = LETTERS[frame[at]]
                at += 1
        if len(frame) != at:
            raise MisfitError

    def instructions(self) -> Instructions:
        frame, given = self.frame, Instructions()
        text = frame.decode("latin-1")
        given.cross_id = text[10:30].rstrip("\x00")
        given.cross_type = LETTERS[frame[30]]
        given.cross_prioritization = LETTERS[frame[31]]
        number_of_new_order_cross_bitfields: int = frame[44]
        width = number_of_new_order_cross_bitfields
        bits = frame[45 : 45 + width]
        at = 45
        at += width
        if self.invalid_bit:
            return given
        group_cnt: int = read_u16_le(frame, at)
        at += 2
        for _ in range(group_cnt):
            at += 31
            if width > 1 and (byte := bits[1]):
                if byte & 8:
                    at += 16
                if byte & 16:
                    at += 4
                if byte & 32:
                    at += 4
                if byte & 128:
                    at += 16
            if width > 3 and bits[3] & 4:
                at += 6
        if width > 0 and (byte := bits[0]):
            if byte & 1:
                at += 8
            if byte & 2:
                at += 4
            if byte & 4:
                at += 8
            if byte & 8:
                at += 1
            if byte & 16:
                given.exec_inst = LETTERS[frame[at]]
                at += 1
            if byte & 32:
                given.attributed_quote = LETTERS[frame[at]]
                at += 1
            if byte & 64:
                given.target_party_id = text[at : at + 4].rstrip("\x00")
                at += 4
            if byte & 128:
                given.prevent_match = text[at : at + 3].rstrip("\x00")
                at += 3
        if width > 1 and (byte := bits[1]):
            if byte & 1:
                at += 1
            if byte & 2:
                at += 8
            if byte & 4:
                at += 1
            if byte & 64:
                given.routing_firm_id = text[at : at + 4].rstrip("\x00")
                at += 4
        if width > 2 and (byte := bits[2]):
            if byte & 1:
                given.client_id_attr = text[at : at + 4].rstrip("\x00")
                at += 4
            if byte & 2:
                at += 8
            if byte & 4:
                at += 4
            if byte & 8:
                at += 1
            if byte & 16:
                at += 8
            if byte & 32:
                at += 4
            if byte & 64:
                at += 4
            if byte & 128:
                given.session_eligibility = LETTERS[frame[at]]
                at += 1
        if width > 3 and (byte := bits[3]):
            if byte & 1:
                given.compression = LETTERS[frame[at]]
                at += 1
            if byte & 2:
                given.order_router_subsidy = LETTERS[frame[at]]
                at += 1
        return given


@mypyc_attr(acyclic=True)
class _NewOrderCrossMultileg(NewOrderCross):
    def __init__(self, frame: bytes) -> None:
        self.name = "New Order Cross Multileg"
        self.frame = frame
        self.is_sequenced = True
        text = frame.decode("latin-1")
        self.matching_unit = frame[5]
        self.sequence_number = read_u32_le(frame, 6)
        self.cross_id = text[10:30].rstrip("\x00")
        self.cross_type = LETTERS[frame[30]]
        self.cross_prioritization = LETTERS[frame[31]]
        self.price = read_i64_le(frame, 32)
        self.order_qty = read_u32_le(frame, 40)
        number_of_new_order_cross_multileg_bitfields: int = frame[44]
        width = number_of_new_order_cross_multileg_bitfields
        bits = frame[45 : 45 + width]
        at = 45
        at += width
        if at > len(frame):
            raise MisfitError
        self.invalid_bit = first_invalid_bit(bits, b"\xf1\xff\xff\xd3\x1f")
        if self.invalid_bit:
            return
        group_cnt: int = read_u16_le(frame, at)
        at += 2
        groups: list[Party] = []
        for _ in range(group_cnt):
            if at >= len(frame):
                raise MisfitError
            party = Party()
            groups.append(party)
            party.side = LETTERS[frame[at]]
            party.alloc_qty = read_u32_le(frame, at + 1)
            party.cl_ord_id = text[at + 5 : at + 25].rstrip("\x00")
            party.capacity = LETTERS[frame[at + 25]]
            party.give_up_firm_id = text[at + 26 : at + 30].rstrip("\x00")
            party.leg_position_effects = text[at + 30 : at + 42].rstrip(" \x00")
            at += 42
            if width > 1 and (byte := bits[1]):
                if byte & 8:
                    party.account = (
                        text[at : at + 16].rstrip("\x00")
                        if read_u64_le(frame, at) or read_u64_le(frame, at + 8)
                        else ""
                    )
                    at += 16
                if byte & 16:
                    party.cmta_number = read_u32_le(frame, at)
                    at += 4
                if byte & 32:
                    party.clearing_account = text[at : at + 4].rstrip("\x00")
                    at += 4
                if byte & 128:
                    party.clearing_optional_data = (
                        text[at : at + 16].rstrip("\x00")
                        if read_u64_le(frame, at) or read_u64_le(frame, at + 8)
                        else ""
                    )
                    at += 16
            if width > 3 and (byte := bits[3]):
                if byte & 1:
                    party.equity_party_id = text[at : at + 4].rstrip("\x00")
                    at += 4
                if byte & 2:
                    party.equity_leg_short_sell = LETTERS[frame[at]]
                    at += 1
            if width > 4 and (byte := bits[4]):
                if byte & 2:
                    party.frequent_trader_id = text[at : at + 6].rstrip("\x00")
                    at += 6
                if byte & 8:
                    party.leg_position_effects_ext = text[at : at + 16].rstrip(" \x00")
                    at += 16
        self.groups = tuple(groups)
        if width > 0 and (byte := bits[0]):
            if byte & 1:
                self.symbol = text[at : at + 8].rstrip("\x00")
                at += 8
            if byte & 16:
                self.exec_inst = LETTERS[frame[at]]
                at += 1
            if byte & 32:
                self.attributed_quote = LETTERS[frame[at]]
                at += 1
            if byte & 64:
                self.target_party_id = text[at : at + 4].rstrip("\x00")
                at += 4
            if byte & 128:
                self.prevent_match = text[at : at + 3].rstrip("\x00")
                at += 3
        if width > 1 and (byte := bits[1]):
            if byte & 1:
                self.auto_match = LETTERS[frame[at]]
                at += 1
            if byte & 2:
                self.auto_match_price = read_i64_le(frame, at)
                at += 8
            if byte & 4:
                self.last_priority = LETTERS[frame[at]]
                at += 1
            if byte & 64:
                self.routing_firm_id = text[at : at + 4].rstrip("\x00")
                at += 4
        if width > 2 and (byte := bits[2]):
            if byte & 1:
                self.client_id_attr = text[at : at + 4].rstrip("\x00")
                at += 4
            if byte & 2:
                self.equity_trade_price = read_i64_le(frame, at)
                at += 8
            if byte & 4:
                self.equity_trade_size = read_u32_le(frame, at)
                at += 4
            if byte & 8:
                self.equity_trade_venue = LETTERS[frame[at]]
                at += 1
            if byte & 16:
                self.equity_transact_time = read_u64_le(frame, at)
                at += 8
            if byte & 32:
                self.equity_buy_clearing_firm = text[at : at + 4].rstrip("\x00")
                at += 4
            if byte & 64:
                self.equity_sell_clearing_firm = text[at : at + 4].rstrip("\x00")
                at += 4
            if byte & 128:
                self.session_eligibility = LETTERS[frame[at]]
                at += 1
        if width > 3 and (byte := bits[3]):
            if byte & 16:
                self.drill_thru_protection = read_i64_le(frame, at)
                at += 8
            if byte & 64:
                self.equity_ex_destination = LETTERS[frame[at]]
                at += 1
            if byte & 128:
                self.compression = LETTERS[frame[at]]
                at += 1
        if width > 4 and (byte := bits[4]):
            if byte & 1:
                self.order_router_subsidy = LETTERS[frame[at]]
                at += 1
            if byte & 4:
                self.cross_initiator = text[at : at + 4].rstrip("\x00")
                at += 4
            if byte & 16:
                self.cross_on_behalf_of_id = text[at : at + 4].rstrip("\x00")
                at += 4
        if len(frame) != at:
            raise MisfitError

    def instructions(self) -> Instructions:
        frame, given = self.frame, Instructions()
        text = frame.decode("latin-1")
        given.cross_id = text[10:30].rstrip("\x00")
        given.cross_type = LETTERS[frame[30]]
        given.cross_prioritization = LETTERS[frame[31]]
        number_of_new_order_cross_multileg_bitfields: int = frame[44]
        width = number_of_new_order_cross_multileg_bitfields
        bits = frame[45 : 45 + width]
        at = 45
        at += width
        if self.invalid_bit:
            return given
        group_cnt: int = read_u16_le(frame, at)
        at += 2
        for _ in range(group_cnt):
            at += 42
            if width > 1 and (byte := bits[1]):
                if byte & 8:
                    at += 16
                if byte & 16:
                    at += 4
                if byte & 32:
                    at += 4
                if byte & 128:
                    at += 16
            if width > 3 and (byte := bits[3]):
                if byte & 1:
                    at += 4
                if byte & 2:
                    at += 1
            if width > 4 and (byte := bits[4]):
                if byte & 2:
                    at += 6
                if byte & 8:
                    at += 16
        if width > 0 and (byte := bits[0]):
            if byte & 1:
                at += 8
            if byte & 16:
                given.exec_inst = LETTERS[frame[at]]
                at += 1
            if byte & 32:
                given.attributed_quote = LETTERS[frame[at]]
                at += 1
            if byte & 64:
                given.target_party_id = text[at : at + 4].rstrip("\x00")
                at += 4
            if byte & 128:
                given.prevent_match = text[at : at + 3].rstrip("\x00")
                at += 3
        if width > 1 and (byte := bits[1]):
            if byte & 1:
                at += 1
            if byte & 2:
                at += 8
            if byte & 4:
                at += 1
            if byte & 64:
                given.routing_firm_id = text[at : at + 4].rstrip("\x00")
                at += 4
        if width > 2 and (byte := bits[2]):
            if byte & 1:
                given.client_id_attr = text[at : at + 4].rstrip("\x00")
                at += 4
            if byte & 2:
                at += 8
            if byte & 4:
                at += 4
            if byte & 8:
                at += 1
            if byte & 16:
                at += 8
            if byte & 32:
                at += 4
            if byte & 64:
                at += 4
            if byte & 128:
                given.session_eligibility = LETTERS[frame[at]]
                at += 1
        if width > 3 and (byte := bits[3]):
            if byte & 16:
                given.drill_thru_protection = read_i64_le(frame, at)
                at += 8
            if byte & 64:
                given.equity_ex_destination = LETTERS[frame[at]]
                at += 1
            if byte & 128:
                given.compression = LETTERS[frame[at]]
                at += 1
        if width > 4 and (byte := bits[4]):
            if byte & 1:
                given.order_router_subsidy = LETTERS[frame[at]]
                at += 1
            if byte & 4:
                given.cross_initiator = text[at : at + 4].rstrip("\x00")
                at += 4
            if byte & 16:
                given.cross_on_behalf_of_id = text[at : at + 4].rstrip("\x00")
                at += 4
        return given


@mypyc_attr(acyclic=True)
class _NewComplexInstrument(NewComplexInstrument):
    def __init__(self, frame: bytes) -> None:
        self.name = "New Complex Instrument"
        self.frame = frame
        self.is_sequenced = True
        text = frame.decode("latin-1")
        self.matching_unit = frame[5]
        self.sequence_number = read_u32_le(frame, 6)
        self.cl_ord_id = text[10:30].rstrip("\x00")
        number_of_new_complex_instrument_bitfields: int = frame[30]
        width = number_of_new_complex_instrument_bitfields
        bits = frame[31 : 31 + width]
        at = 31
        at += width
        if at > len(frame):
            raise MisfitError
        self.invalid_bit = first_invalid_bit(bits, b"\x0f")
        if self.invalid_bit:
            return
        no_legs: int = frame[at]
        at += 1
        legs: list[Leg] = []
        for _ in range(no_legs):
            if at >= len(frame):
                raise MisfitError
            leg = Leg()
            legs.append(leg)
            leg.symbol = text[at : at + 8].rstrip("\x00")
            at += 8
            if width > 0 and (byte := bits[0]):
                if byte & 1:
                    leg.cfi_code = text[at : at + 6].rstrip("\x00")
                    at += 6
                if byte & 2:
                    leg.maturity_date = read_u32_le(frame, at)
                    at += 4
                if byte & 4:
                    leg.strike_price = read_i64_le(frame, at)
                    at += 8
            leg.ratio_qty = read_u32_le(frame, at)
            leg.side = LETTERS[frame[at + 4]]
            at += 5
        self.legs = tuple(legs)
        if width > 0 and bits[0] & 8:
            self.clearing_firm = text[at : at + 4].rstrip("\x00")
            at += 4
        if len(frame) != at:
            raise MisfitError


@mypyc_attr(acyclic=True)
class _ResetRisk(ResetRisk):
    def __init__(self, frame: bytes) -> None:
        self.name = "Reset Risk"
        self.frame = frame
        self.is_sequenced = True
        text = frame.decode("latin-1")
        self.matching_unit = frame[5]
        self.sequence_number = read_u32_le(frame, 6)
        self.risk_status_id = text[10:26].rstrip("\x00")
        self.risk_reset = text[26:34].rstrip("\x00")
        self.target_matching_unit = frame[34]
        self.clearing_firm = text[38:42].rstrip("\x00")
        self.risk_root = text[42:48].rstrip("\x00")
        self.custom_group_id = read_u16_le(frame, 48)
        if len(frame) != 50:
            raise MisfitError


def read(code: int, frame: bytes) -> Request:
    """Raises `MisfitError` or `IndexError` unless the frame fits its type."""
    if code == 0x37:
        return _LoginRequest(frame)
    if code == 0x2:
        return _LogoutRequest(frame)
    if code == 0x3:
        return _ClientHeartbeat(frame)
    if code == 0x38:
        return _NewOrder(frame)
    if code == 0x39:
        return _CancelOrder(frame)
    if code == 0x47:
        return _PurgeOrders(frame)
    if code == 0x55:
        return _QuoteUpdate(frame)
    if code == 0x59:
        return _QuoteUpdateShort(frame)
    if code == 0x3A:
        return _ModifyOrder(frame)
    if code == 0x4B:
        return _NewComplexOrder(frame)
    if code == 0x41:
        with suppress(MisfitError, IndexError):
            return _NewOrderCross1(frame)
        return _NewOrderCross2(frame)
    if code == 0x5A:
        return _NewOrderCrossMultileg(frame)
    if code == 0x4C:
        return _NewComplexInstrument(frame)
    if code == 0x56:
        return _ResetRisk(frame)
    raise MisfitError

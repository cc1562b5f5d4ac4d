"""Writes BOE v2. Generated: do not edit."""

from typing import Final

from librt.strings import write_i64_le, write_u16_le, write_u32_le, write_u64_le

from protocol.generated.records import (
    OrderFields,
    ParamGroup,
    QuoteResult,
    ReportedLeg,
    ReportedParty,
    Unit,
)
from protocol.generated.reports import Writer
from protocol.wire import (
    NULS,
    patch_u16,
    write_text,
)

CODES: Final = {
    "Login Response": 36,
    "Replay Complete": 19,
    "Logout Response": 8,
    "Server Heartbeat": 9,
    "Order Acknowledgment": 37,
    "Order Rejected": 38,
    "Order Modified": 39,
    "Modify Rejected": 41,
    "Order Restated": 40,
    "Carried Restatement": 37,
    "Done For Day": 37,
    "Order Cancelled": 42,
    "Cancel Rejected": 43,
    "Order Execution": 44,
    "Trade Cancel or Correct": 45,
    "Cross Order Acknowledgment": 67,
    "Cross Order Rejected": 68,
    "Cross Order Cancelled": 70,
    "New Complex Instrument Accepted": 77,
    "New Complex Instrument Rejected": 78,
    "Quote Update Acknowledgment": 81,
    "Quote Update Rejected": 88,
    "Quote Cancelled": 83,
    "Quote Execution": 84,
    "Quote Restated": 82,
    "Reset Risk Acknowledgment": 87,
    "Mass Cancel Acknowledgment": 54,
    "Mass Cancel Rejected": 43,
    "Purge Acknowledgment": 54,
    "Purge Rejected": 72,
    "Purge Notification": 99,
}
"""Each message's type, by its name in v3."""


class V2Writer(Writer):
    def login_response(
        self,
        *,
        login_response_status: str = "",
        login_response_text: str = "",
        last_received_sequence_number: int = 0,
        units: tuple[Unit, ...] = (),
        no_unspecified_unit_replay: int = 0,
        param_groups: tuple[ParamGroup, ...] = (),
    ) -> None:
        out = self.begin("Login Response")
        start = len(out)
        out.write(b"\xba\xba\x00\x00$\x00\x00\x00\x00\x00")
        out.append(ord(login_response_status[0]) if login_response_status else 0)
        write_text(out, login_response_text, 60, NULS)
        out.append(no_unspecified_unit_replay)
        write_u32_le(out, last_received_sequence_number)
        out.append(len(units))
        for unit in units:
            out.append(unit.unit_number)
            write_u32_le(out, unit.unit_sequence)
        out.append(len(param_groups))
        for param_group in param_groups:
            if param_group.param_group_type == 128:
                param_group_start = len(out)
                out.write(b"\x00\x00\x80")
                out.append(param_group.no_unspecified_unit_replay)
                out.append(len(param_group.units))
                for unit in param_group.units:
                    out.append(unit.unit_number)
                    write_u32_le(out, unit.unit_sequence)
                patch_u16(out, param_group_start, len(out) - param_group_start)
            if param_group.param_group_type == 129:
                param_group_start = len(out)
                out.write(b"\x00\x00\x81")
                out.append(param_group.message_type)
                out.append(len(param_group.return_bitfields))
                for return_bitfield in param_group.return_bitfields:
                    out.append(return_bitfield)
                patch_u16(out, param_group_start, len(out) - param_group_start)
        patch_u16(out, start + 2, len(out) - start - 2)

    def replay_complete(self) -> None:
        out = self.begin("Replay Complete")
        out.write(b"\xba\xba\x08\x00\x13\x00\x00\x00\x00\x00")

    def logout_response(
        self,
        *,
        logout_reason: str = "",
        logout_reason_text: str = "",
        last_received_sequence_number: int = 0,
        units: tuple[Unit, ...] = (),
    ) -> None:
        out = self.begin("Logout Response")
        start = len(out)
        out.write(b"\xba\xba\x00\x00\x08\x00\x00\x00\x00\x00")
        out.append(ord(logout_reason[0]) if logout_reason else 0)
        write_text(out, logout_reason_text, 60, NULS)
        write_u32_le(out, last_received_sequence_number)
        out.append(len(units))
        for unit in units:
            out.append(unit.unit_number)
            write_u32_le(out, unit.unit_sequence)
        patch_u16(out, start + 2, len(out) - start - 2)

    def server_heartbeat(self) -> None:
        out = self.begin("Server Heartbeat")
        out.write(b"\xba\xba\x08\x00\t\x00\x00\x00\x00\x00")

    def order_acknowledgment(
        self,
        order: OrderFields,
        *,
        matching_unit: int = 0,
        sequence_number: int = 0,
        transaction_time: int = 0,
        order_id: int = 0,
        leaves_qty: int = 0,
        display_price: int = 0,
        working_price: int = 0,
        base_liquidity_indicator: str = "",
        sub_liquidity_indicator: str = "",
        request_received_time: int = 0,
        corrected_size: int = 0,
        last_shares: int = 0,
        last_px: int = 0,
        secondary_order_id: int = 0,
        contra_capacity: str = "",
        marketing_fee_code: str = "",
        cross_exclusion_indicator: str = "",
    ) -> None:
        out = self.begin("Order Acknowledgment")
        bits = self.bitfields.get(0x25, b"")
        width = len(bits)
        start = len(out)
        out.write(b"\xba\xba\x00\x00%")
        out.append(matching_unit)
        write_u32_le(out, sequence_number)
        write_u64_le(out, transaction_time)
        write_text(out, order.cl_ord_id, 20, NULS)
        write_u64_le(out, order_id)
        out.write(b"\x00")
        out.append(width)
        out.write(bits)
        if width > 0 and (byte := bits[0]):
            if byte & 1:
                out.append(ord(order.side[0]) if order.side else 0)
            if byte & 4:
                write_i64_le(out, order.price)
            if byte & 8:
                out.append(
                    ord(order.instructions.exec_inst[0]) if order.instructions.exec_inst else 0
                )
            if byte & 16:
                out.append(ord(order.ord_type[0]) if order.ord_type else 0)
            if byte & 32:
                out.append(ord(order.time_in_force[0]) if order.time_in_force else 0)
            if byte & 64:
                write_u32_le(out, order.instructions.min_qty)
            if byte & 128:
                out.append(order.instructions.max_remove_pct or 0)
        if width > 1 and (byte := bits[1]):
            if byte & 1:
                write_text(out, order.symbol, 8, NULS)
            if byte & 64:
                out.append(
                    ord(order.instructions.capacity[0]) if order.instructions.capacity else 0
                )
        if width > 2 and (byte := bits[2]):
            if byte & 1:
                write_text(out, order.account, 16, NULS)
            if byte & 2:
                write_text(out, order.instructions.clearing_firm, 4, NULS)
            if byte & 4:
                write_text(out, order.instructions.clearing_account, 4, NULS)
            if byte & 8:
                out.append(
                    ord(order.instructions.display_indicator[0])
                    if order.instructions.display_indicator
                    else 0
                )
            if byte & 16:
                write_u32_le(out, order.instructions.max_floor)
            if byte & 64:
                write_u32_le(out, order.order_qty)
            if byte & 128:
                write_text(out, order.instructions.prevent_match, 3, NULS)
        if width > 3 and (byte := bits[3]):
            if byte & 1:
                write_u32_le(out, order.maturity_date)
            if byte & 2:
                write_i64_le(out, order.strike_price)
            if byte & 4:
                out.append(ord(order.put_or_call[0]) if order.put_or_call else 0)
            if byte & 8:
                out.append(
                    ord(order.instructions.open_close[0]) if order.instructions.open_close else 0
                )
            if byte & 32:
                write_u32_le(out, corrected_size)
        if width > 4 and (byte := bits[4]):
            if byte & 1:
                write_text(out, order.orig_cl_ord_id, 20, NULS)
            if byte & 2:
                write_u32_le(out, leaves_qty)
            if byte & 4:
                write_u32_le(out, last_shares)
            if byte & 8:
                write_i64_le(out, last_px)
            if byte & 16:
                write_i64_le(out, display_price)
            if byte & 32:
                write_i64_le(out, working_price)
            if byte & 64:
                out.append(ord(base_liquidity_indicator[0]) if base_liquidity_indicator else 0)
            if byte & 128:
                write_u64_le(out, order.instructions.expire_time)
        if width > 5 and (byte := bits[5]):
            if byte & 1:
                write_u64_le(out, secondary_order_id)
            if byte & 4:
                out.append(ord(contra_capacity[0]) if contra_capacity else 0)
            if byte & 8:
                out.append(
                    ord(order.instructions.attributed_quote[0])
                    if order.instructions.attributed_quote
                    else 0
                )
        if width > 6 and bits[6] & 1:
            out.append(ord(sub_liquidity_indicator[0]) if sub_liquidity_indicator else 0)
        if width > 7 and (byte := bits[7]):
            if byte & 2:
                write_text(out, order.echo_text, 64, NULS)
            if byte & 4:
                write_i64_le(out, order.instructions.stop_px)
            if byte & 8:
                write_text(out, order.instructions.routing_inst, 4, NULS)
            if byte & 16:
                write_text(out, order.instructions.rout_strategy, 6, NULS)
            if byte & 32:
                write_text(out, order.instructions.route_delivery_method, 3, NULS)
            if byte & 64:
                out.append(
                    ord(order.instructions.ex_destination[0])
                    if order.instructions.ex_destination
                    else 0
                )
        if width > 8 and (byte := bits[8]):
            if byte & 1:
                write_text(out, marketing_fee_code, 2, NULS)
            if byte & 2:
                write_text(out, order.instructions.target_party_id, 4, NULS)
            if byte & 4:
                write_u64_le(out, order.instructions.auction_id)
            if byte & 32:
                write_u32_le(out, order.instructions.cmta_number)
        if width > 9 and (byte := bits[9]):
            if byte & 1:
                write_text(out, order.instructions.cross_id, 20, NULS)
            if byte & 2:
                write_u32_le(out, order.instructions.alloc_qty)
            if byte & 4:
                write_text(out, order.instructions.give_up_firm_id, 4, NULS)
            if byte & 8:
                write_text(out, order.instructions.routing_firm_id, 4, NULS)
            if byte & 32:
                out.append(ord(cross_exclusion_indicator[0]) if cross_exclusion_indicator else 0)
        if width > 11 and bits[11] & 128:
            write_text(out, order.clearing_optional_data, 16, NULS)
        if width > 12 and bits[12] & 64:
            write_i64_le(out, order.instructions.drill_thru_protection or 0)
        if width > 14 and (byte := bits[14]):
            if byte & 2:
                write_text(out, order.instructions.equity_party_id, 4, NULS)
            if byte & 128:
                write_text(out, order.instructions.client_id_attr, 4, NULS)
        if width > 15 and (byte := bits[15]):
            if byte & 1:
                write_text(out, order.instructions.frequent_trader_id, 6, NULS)
            if byte & 2:
                out.append(
                    ord(order.instructions.session_eligibility[0])
                    if order.instructions.session_eligibility
                    else 0
                )
            if byte & 4:
                out.append(
                    ord(order.instructions.combo_order[0]) if order.instructions.combo_order else 0
                )
            if byte & 8:
                out.append(
                    ord(order.instructions.compression[0]) if order.instructions.compression else 0
                )
            if byte & 16:
                write_text(out, order.instructions.floor_destination, 4, NULS)
            if byte & 32:
                out.append(
                    ord(order.instructions.floor_routing_inst[0])
                    if order.instructions.floor_routing_inst
                    else 0
                )
            if byte & 64:
                out.append(
                    ord(order.instructions.multi_class_sprd[0])
                    if order.instructions.multi_class_sprd
                    else 0
                )
            if byte & 128:
                write_text(out, order.instructions.order_origin, 3, NULS)
        if width > 16 and (byte := bits[16]):
            if byte & 1:
                out.append(
                    ord(order.instructions.price_type[0]) if order.instructions.price_type else 0
                )
            if byte & 2:
                out.append(
                    ord(order.instructions.strategy_id[0]) if order.instructions.strategy_id else 0
                )
        if width > 17 and (byte := bits[17]):
            if byte & 2:
                write_text(out, order.instructions.cross_initiator, 4, NULS)
            if byte & 32:
                out.append(ord(order.instructions.held[0]) if order.instructions.held else 0)
        if width > 18 and (byte := bits[18]):
            if byte & 4:
                write_text(out, order.instructions.cross_on_behalf_of_id, 4, NULS)
            if byte & 64:
                out.append(
                    ord(order.instructions.stop_px_type[0])
                    if order.instructions.stop_px_type
                    else 0
                )
        patch_u16(out, start + 2, len(out) - start - 2)

    def order_rejected(
        self,
        order: OrderFields,
        *,
        transaction_time: int = 0,
        reject_reason: str = "",
        text: str = "",
        corrected_size: int = 0,
        secondary_order_id: int = 0,
        contra_capacity: str = "",
        marketing_fee_code: str = "",
        cross_exclusion_indicator: str = "",
        subreason: str = "",
    ) -> None:
        out = self.begin("Order Rejected")
        bits = self.bitfields.get(0x26, b"")
        width = len(bits)
        start = len(out)
        out.write(b"\xba\xba\x00\x00&\x00\x00\x00\x00\x00")
        write_u64_le(out, transaction_time)
        write_text(out, order.cl_ord_id, 20, NULS)
        out.append(ord(reject_reason[0]) if reject_reason else 0)
        write_text(out, text, 60, NULS)
        out.write(b"\x00")
        out.append(width)
        out.write(bits)
        if width > 0 and (byte := bits[0]):
            if byte & 1:
                out.append(ord(order.side[0]) if order.side else 0)
            if byte & 4:
                write_i64_le(out, order.price)
            if byte & 8:
                out.append(
                    ord(order.instructions.exec_inst[0]) if order.instructions.exec_inst else 0
                )
            if byte & 16:
                out.append(ord(order.ord_type[0]) if order.ord_type else 0)
            if byte & 32:
                out.append(ord(order.time_in_force[0]) if order.time_in_force else 0)
            if byte & 64:
                write_u32_le(out, order.instructions.min_qty)
            if byte & 128:
                out.append(order.instructions.max_remove_pct or 0)
        if width > 1 and (byte := bits[1]):
            if byte & 1:
                write_text(out, order.symbol, 8, NULS)
            if byte & 64:
                out.append(
                    ord(order.instructions.capacity[0]) if order.instructions.capacity else 0
                )
        if width > 2 and (byte := bits[2]):
            if byte & 1:
                write_text(out, order.account, 16, NULS)
            if byte & 2:
                write_text(out, order.instructions.clearing_firm, 4, NULS)
            if byte & 4:
                write_text(out, order.instructions.clearing_account, 4, NULS)
            if byte & 8:
                out.append(
                    ord(order.instructions.display_indicator[0])
                    if order.instructions.display_indicator
                    else 0
                )
            if byte & 16:
                write_u32_le(out, order.instructions.max_floor)
            if byte & 64:
                write_u32_le(out, order.order_qty)
            if byte & 128:
                write_text(out, order.instructions.prevent_match, 3, NULS)
        if width > 3 and (byte := bits[3]):
            if byte & 1:
                write_u32_le(out, order.maturity_date)
            if byte & 2:
                write_i64_le(out, order.strike_price)
            if byte & 4:
                out.append(ord(order.put_or_call[0]) if order.put_or_call else 0)
            if byte & 8:
                out.append(
                    ord(order.instructions.open_close[0]) if order.instructions.open_close else 0
                )
            if byte & 32:
                write_u32_le(out, corrected_size)
        if width > 5 and (byte := bits[5]):
            if byte & 1:
                write_u64_le(out, secondary_order_id)
            if byte & 4:
                out.append(ord(contra_capacity[0]) if contra_capacity else 0)
            if byte & 8:
                out.append(
                    ord(order.instructions.attributed_quote[0])
                    if order.instructions.attributed_quote
                    else 0
                )
        if width > 7 and (byte := bits[7]):
            if byte & 2:
                write_text(out, order.echo_text, 64, NULS)
            if byte & 4:
                write_i64_le(out, order.instructions.stop_px)
            if byte & 8:
                write_text(out, order.instructions.routing_inst, 4, NULS)
            if byte & 16:
                write_text(out, order.instructions.rout_strategy, 6, NULS)
            if byte & 32:
                write_text(out, order.instructions.route_delivery_method, 3, NULS)
            if byte & 64:
                out.append(
                    ord(order.instructions.ex_destination[0])
                    if order.instructions.ex_destination
                    else 0
                )
        if width > 8 and (byte := bits[8]):
            if byte & 1:
                write_text(out, marketing_fee_code, 2, NULS)
            if byte & 2:
                write_text(out, order.instructions.target_party_id, 4, NULS)
            if byte & 4:
                write_u64_le(out, order.instructions.auction_id)
            if byte & 32:
                write_u32_le(out, order.instructions.cmta_number)
        if width > 9 and (byte := bits[9]):
            if byte & 1:
                write_text(out, order.instructions.cross_id, 20, NULS)
            if byte & 2:
                write_u32_le(out, order.instructions.alloc_qty)
            if byte & 4:
                write_text(out, order.instructions.give_up_firm_id, 4, NULS)
            if byte & 8:
                write_text(out, order.instructions.routing_firm_id, 4, NULS)
            if byte & 32:
                out.append(ord(cross_exclusion_indicator[0]) if cross_exclusion_indicator else 0)
        if width > 11 and bits[11] & 128:
            write_text(out, order.clearing_optional_data, 16, NULS)
        if width > 14 and (byte := bits[14]):
            if byte & 2:
                write_text(out, order.instructions.equity_party_id, 4, NULS)
            if byte & 128:
                write_text(out, order.instructions.client_id_attr, 4, NULS)
        if width > 15 and (byte := bits[15]):
            if byte & 1:
                write_text(out, order.instructions.frequent_trader_id, 6, NULS)
            if byte & 2:
                out.append(
                    ord(order.instructions.session_eligibility[0])
                    if order.instructions.session_eligibility
                    else 0
                )
            if byte & 4:
                out.append(
                    ord(order.instructions.combo_order[0]) if order.instructions.combo_order else 0
                )
            if byte & 8:
                out.append(
                    ord(order.instructions.compression[0]) if order.instructions.compression else 0
                )
            if byte & 16:
                write_text(out, order.instructions.floor_destination, 4, NULS)
            if byte & 32:
                out.append(
                    ord(order.instructions.floor_routing_inst[0])
                    if order.instructions.floor_routing_inst
                    else 0
                )
            if byte & 64:
                out.append(
                    ord(order.instructions.multi_class_sprd[0])
                    if order.instructions.multi_class_sprd
                    else 0
                )
            if byte & 128:
                write_text(out, order.instructions.order_origin, 3, NULS)
        if width > 16 and (byte := bits[16]):
            if byte & 1:
                out.append(
                    ord(order.instructions.price_type[0]) if order.instructions.price_type else 0
                )
            if byte & 2:
                out.append(
                    ord(order.instructions.strategy_id[0]) if order.instructions.strategy_id else 0
                )
        if width > 17 and (byte := bits[17]):
            if byte & 2:
                write_text(out, order.instructions.cross_initiator, 4, NULS)
            if byte & 4:
                out.append(ord(subreason[0]) if subreason else 0)
            if byte & 32:
                out.append(ord(order.instructions.held[0]) if order.instructions.held else 0)
        if width > 18 and (byte := bits[18]):
            if byte & 4:
                write_text(out, order.instructions.cross_on_behalf_of_id, 4, NULS)
            if byte & 64:
                out.append(
                    ord(order.instructions.stop_px_type[0])
                    if order.instructions.stop_px_type
                    else 0
                )
        patch_u16(out, start + 2, len(out) - start - 2)

    def order_modified(
        self,
        order: OrderFields,
        *,
        matching_unit: int = 0,
        sequence_number: int = 0,
        transaction_time: int = 0,
        order_id: int = 0,
        leaves_qty: int = 0,
        display_price: int = 0,
        working_price: int = 0,
        base_liquidity_indicator: str = "",
        secondary_order_id: int = 0,
        request_received_time: int = 0,
        last_shares: int = 0,
        last_px: int = 0,
        contra_capacity: str = "",
        marketing_fee_code: str = "",
        cross_exclusion_indicator: str = "",
    ) -> None:
        out = self.begin("Order Modified")
        bits = self.bitfields.get(0x27, b"")
        width = len(bits)
        start = len(out)
        out.write(b"\xba\xba\x00\x00'")
        out.append(matching_unit)
        write_u32_le(out, sequence_number)
        write_u64_le(out, transaction_time)
        write_text(out, order.cl_ord_id, 20, NULS)
        write_u64_le(out, order_id)
        out.write(b"\x00")
        out.append(width)
        out.write(bits)
        if width > 0 and (byte := bits[0]):
            if byte & 1:
                out.append(ord(order.side[0]) if order.side else 0)
            if byte & 4:
                write_i64_le(out, order.price)
            if byte & 8:
                out.append(
                    ord(order.instructions.exec_inst[0]) if order.instructions.exec_inst else 0
                )
            if byte & 16:
                out.append(ord(order.ord_type[0]) if order.ord_type else 0)
            if byte & 32:
                out.append(ord(order.time_in_force[0]) if order.time_in_force else 0)
            if byte & 64:
                write_u32_le(out, order.instructions.min_qty)
            if byte & 128:
                out.append(order.instructions.max_remove_pct or 0)
        if width > 1 and bits[1] & 1:
            write_text(out, order.symbol, 8, NULS)
        if width > 2 and (byte := bits[2]):
            if byte & 1:
                write_text(out, order.account, 16, NULS)
            if byte & 2:
                write_text(out, order.instructions.clearing_firm, 4, NULS)
            if byte & 4:
                write_text(out, order.instructions.clearing_account, 4, NULS)
            if byte & 8:
                out.append(
                    ord(order.instructions.display_indicator[0])
                    if order.instructions.display_indicator
                    else 0
                )
            if byte & 16:
                write_u32_le(out, order.instructions.max_floor)
            if byte & 64:
                write_u32_le(out, order.order_qty)
            if byte & 128:
                write_text(out, order.instructions.prevent_match, 3, NULS)
        if width > 4 and (byte := bits[4]):
            if byte & 1:
                write_text(out, order.orig_cl_ord_id, 20, NULS)
            if byte & 2:
                write_u32_le(out, leaves_qty)
            if byte & 4:
                write_u32_le(out, last_shares)
            if byte & 8:
                write_i64_le(out, last_px)
            if byte & 16:
                write_i64_le(out, display_price)
            if byte & 32:
                write_i64_le(out, working_price)
            if byte & 64:
                out.append(ord(base_liquidity_indicator[0]) if base_liquidity_indicator else 0)
            if byte & 128:
                write_u64_le(out, order.instructions.expire_time)
        if width > 5 and (byte := bits[5]):
            if byte & 1:
                write_u64_le(out, secondary_order_id)
            if byte & 4:
                out.append(ord(contra_capacity[0]) if contra_capacity else 0)
            if byte & 8:
                out.append(
                    ord(order.instructions.attributed_quote[0])
                    if order.instructions.attributed_quote
                    else 0
                )
        if width > 7 and (byte := bits[7]):
            if byte & 2:
                write_text(out, order.echo_text, 64, NULS)
            if byte & 4:
                write_i64_le(out, order.instructions.stop_px)
            if byte & 8:
                write_text(out, order.instructions.routing_inst, 4, NULS)
            if byte & 16:
                write_text(out, order.instructions.rout_strategy, 6, NULS)
            if byte & 32:
                write_text(out, order.instructions.route_delivery_method, 3, NULS)
            if byte & 64:
                out.append(
                    ord(order.instructions.ex_destination[0])
                    if order.instructions.ex_destination
                    else 0
                )
        if width > 8 and (byte := bits[8]):
            if byte & 1:
                write_text(out, marketing_fee_code, 2, NULS)
            if byte & 2:
                write_text(out, order.instructions.target_party_id, 4, NULS)
            if byte & 4:
                write_u64_le(out, order.instructions.auction_id)
            if byte & 32:
                write_u32_le(out, order.instructions.cmta_number)
        if width > 9 and (byte := bits[9]):
            if byte & 1:
                write_text(out, order.instructions.cross_id, 20, NULS)
            if byte & 2:
                write_u32_le(out, order.instructions.alloc_qty)
            if byte & 4:
                write_text(out, order.instructions.give_up_firm_id, 4, NULS)
            if byte & 8:
                write_text(out, order.instructions.routing_firm_id, 4, NULS)
            if byte & 32:
                out.append(ord(cross_exclusion_indicator[0]) if cross_exclusion_indicator else 0)
        if width > 15 and (byte := bits[15]):
            if byte & 1:
                write_text(out, order.instructions.frequent_trader_id, 6, NULS)
            if byte & 4:
                out.append(
                    ord(order.instructions.combo_order[0]) if order.instructions.combo_order else 0
                )
            if byte & 8:
                out.append(
                    ord(order.instructions.compression[0]) if order.instructions.compression else 0
                )
            if byte & 16:
                write_text(out, order.instructions.floor_destination, 4, NULS)
            if byte & 32:
                out.append(
                    ord(order.instructions.floor_routing_inst[0])
                    if order.instructions.floor_routing_inst
                    else 0
                )
            if byte & 64:
                out.append(
                    ord(order.instructions.multi_class_sprd[0])
                    if order.instructions.multi_class_sprd
                    else 0
                )
            if byte & 128:
                write_text(out, order.instructions.order_origin, 3, NULS)
        if width > 16 and (byte := bits[16]):
            if byte & 1:
                out.append(
                    ord(order.instructions.price_type[0]) if order.instructions.price_type else 0
                )
            if byte & 2:
                out.append(
                    ord(order.instructions.strategy_id[0]) if order.instructions.strategy_id else 0
                )
        if width > 17 and bits[17] & 32:
            out.append(ord(order.instructions.held[0]) if order.instructions.held else 0)
        if width > 18 and bits[18] & 64:
            out.append(
                ord(order.instructions.stop_px_type[0]) if order.instructions.stop_px_type else 0
            )
        patch_u16(out, start + 2, len(out) - start - 2)

    def modify_rejected(
        self,
        order: OrderFields,
        *,
        transaction_time: int = 0,
        reject_reason: str = "",
        text: str = "",
        cross_exclusion_indicator: str = "",
    ) -> None:
        out = self.begin("Modify Rejected")
        bits = self.bitfields.get(0x29, b"")
        width = len(bits)
        start = len(out)
        out.write(b"\xba\xba\x00\x00)\x00\x00\x00\x00\x00")
        write_u64_le(out, transaction_time)
        write_text(out, order.cl_ord_id, 20, NULS)
        out.append(ord(reject_reason[0]) if reject_reason else 0)
        write_text(out, text, 60, NULS)
        out.write(b"\x00")
        out.append(width)
        out.write(bits)
        if width > 9 and (byte := bits[9]):
            if byte & 1:
                write_text(out, order.instructions.cross_id, 20, NULS)
            if byte & 2:
                write_u32_le(out, order.instructions.alloc_qty)
            if byte & 4:
                write_text(out, order.instructions.give_up_firm_id, 4, NULS)
            if byte & 8:
                write_text(out, order.instructions.routing_firm_id, 4, NULS)
            if byte & 32:
                out.append(ord(cross_exclusion_indicator[0]) if cross_exclusion_indicator else 0)
        patch_u16(out, start + 2, len(out) - start - 2)

    def order_restated(
        self,
        order: OrderFields,
        *,
        matching_unit: int = 0,
        sequence_number: int = 0,
        transaction_time: int = 0,
        order_id: int = 0,
        restatement_reason: str = "",
        leaves_qty: int = 0,
        display_price: int = 0,
        working_price: int = 0,
        base_liquidity_indicator: str = "",
        secondary_order_id: int = 0,
        last_shares: int = 0,
        last_px: int = 0,
        corrected_size: int = 0,
        contra_capacity: str = "",
        marketing_fee_code: str = "",
        cross_exclusion_indicator: str = "",
    ) -> None:
        out = self.begin("Order Restated")
        bits = self.bitfields.get(0x28, b"")
        width = len(bits)
        start = len(out)
        out.write(b"\xba\xba\x00\x00(")
        out.append(matching_unit)
        write_u32_le(out, sequence_number)
        write_u64_le(out, transaction_time)
        write_text(out, order.cl_ord_id, 20, NULS)
        write_u64_le(out, order_id)
        out.append(ord(restatement_reason[0]) if restatement_reason else 0)
        out.write(b"\x00")
        out.append(width)
        out.write(bits)
        if width > 0 and (byte := bits[0]):
            if byte & 1:
                out.append(ord(order.side[0]) if order.side else 0)
            if byte & 4:
                write_i64_le(out, order.price)
            if byte & 8:
                out.append(
                    ord(order.instructions.exec_inst[0]) if order.instructions.exec_inst else 0
                )
            if byte & 16:
                out.append(ord(order.ord_type[0]) if order.ord_type else 0)
            if byte & 32:
                out.append(ord(order.time_in_force[0]) if order.time_in_force else 0)
            if byte & 64:
                write_u32_le(out, order.instructions.min_qty)
            if byte & 128:
                out.append(order.instructions.max_remove_pct or 0)
        if width > 1 and (byte := bits[1]):
            if byte & 1:
                write_text(out, order.symbol, 8, NULS)
            if byte & 64:
                out.append(
                    ord(order.instructions.capacity[0]) if order.instructions.capacity else 0
                )
        if width > 2 and (byte := bits[2]):
            if byte & 1:
                write_text(out, order.account, 16, NULS)
            if byte & 2:
                write_text(out, order.instructions.clearing_firm, 4, NULS)
            if byte & 4:
                write_text(out, order.instructions.clearing_account, 4, NULS)
            if byte & 8:
                out.append(
                    ord(order.instructions.display_indicator[0])
                    if order.instructions.display_indicator
                    else 0
                )
            if byte & 16:
                write_u32_le(out, order.instructions.max_floor)
            if byte & 64:
                write_u32_le(out, order.order_qty)
            if byte & 128:
                write_text(out, order.instructions.prevent_match, 3, NULS)
        if width > 3 and (byte := bits[3]):
            if byte & 1:
                write_u32_le(out, order.maturity_date)
            if byte & 2:
                write_i64_le(out, order.strike_price)
            if byte & 4:
                out.append(ord(order.put_or_call[0]) if order.put_or_call else 0)
            if byte & 8:
                out.append(
                    ord(order.instructions.open_close[0]) if order.instructions.open_close else 0
                )
            if byte & 32:
                write_u32_le(out, corrected_size)
        if width > 4 and (byte := bits[4]):
            if byte & 1:
                write_text(out, order.orig_cl_ord_id, 20, NULS)
            if byte & 2:
                write_u32_le(out, leaves_qty)
            if byte & 4:
                write_u32_le(out, last_shares)
            if byte & 8:
                write_i64_le(out, last_px)
            if byte & 16:
                write_i64_le(out, display_price)
            if byte & 32:
                write_i64_le(out, working_price)
            if byte & 64:
                out.append(ord(base_liquidity_indicator[0]) if base_liquidity_indicator else 0)
            if byte & 128:
                write_u64_le(out, order.instructions.expire_time)
        if width > 5 and (byte := bits[5]):
            if byte & 1:
                write_u64_le(out, secondary_order_id)
            if byte & 4:
                out.append(ord(contra_capacity[0]) if contra_capacity else 0)
            if byte & 8:
                out.append(
                    ord(order.instructions.attributed_quote[0])
                    if order.instructions.attributed_quote
                    else 0
                )
        if width > 7 and (byte := bits[7]):
            if byte & 2:
                write_text(out, order.echo_text, 64, NULS)
            if byte & 4:
                write_i64_le(out, order.instructions.stop_px)
            if byte & 8:
                write_text(out, order.instructions.routing_inst, 4, NULS)
            if byte & 16:
                write_text(out, order.instructions.rout_strategy, 6, NULS)
            if byte & 32:
                write_text(out, order.instructions.route_delivery_method, 3, NULS)
            if byte & 64:
                out.append(
                    ord(order.instructions.ex_destination[0])
                    if order.instructions.ex_destination
                    else 0
                )
        if width > 8 and (byte := bits[8]):
            if byte & 1:
                write_text(out, marketing_fee_code, 2, NULS)
            if byte & 2:
                write_text(out, order.instructions.target_party_id, 4, NULS)
            if byte & 4:
                write_u64_le(out, order.instructions.auction_id)
            if byte & 32:
                write_u32_le(out, order.instructions.cmta_number)
        if width > 9 and (byte := bits[9]):
            if byte & 1:
                write_text(out, order.instructions.cross_id, 20, NULS)
            if byte & 2:
                write_u32_le(out, order.instructions.alloc_qty)
            if byte & 4:
                write_text(out, order.instructions.give_up_firm_id, 4, NULS)
            if byte & 8:
                write_text(out, order.instructions.routing_firm_id, 4, NULS)
            if byte & 32:
                out.append(ord(cross_exclusion_indicator[0]) if cross_exclusion_indicator else 0)
        if width > 14 and bits[14] & 128:
            write_text(out, order.instructions.client_id_attr, 4, NULS)
        if width > 15 and (byte := bits[15]):
            if byte & 1:
                write_text(out, order.instructions.frequent_trader_id, 6, NULS)
            if byte & 4:
                out.append(
                    ord(order.instructions.combo_order[0]) if order.instructions.combo_order else 0
                )
            if byte & 8:
                out.append(
                    ord(order.instructions.compression[0]) if order.instructions.compression else 0
                )
            if byte & 16:
                write_text(out, order.instructions.floor_destination, 4, NULS)
            if byte & 32:
                out.append(
                    ord(order.instructions.floor_routing_inst[0])
                    if order.instructions.floor_routing_inst
                    else 0
                )
            if byte & 64:
                out.append(
                    ord(order.instructions.multi_class_sprd[0])
                    if order.instructions.multi_class_sprd
                    else 0
                )
            if byte & 128:
                write_text(out, order.instructions.order_origin, 3, NULS)
        if width > 16 and (byte := bits[16]):
            if byte & 1:
                out.append(
                    ord(order.instructions.price_type[0]) if order.instructions.price_type else 0
                )
            if byte & 2:
                out.append(
                    ord(order.instructions.strategy_id[0]) if order.instructions.strategy_id else 0
                )
        if width > 17 and bits[17] & 32:
            out.append(ord(order.instructions.held[0]) if order.instructions.held else 0)
        if width > 18 and bits[18] & 64:
            out.append(
                ord(order.instructions.stop_px_type[0]) if order.instructions.stop_px_type else 0
            )
        patch_u16(out, start + 2, len(out) - start - 2)

    def carried_restatement(
        self,
        order: OrderFields,
        *,
        matching_unit: int = 0,
        sequence_number: int = 0,
        transaction_time: int = 0,
        order_id: int = 0,
        leaves_qty: int = 0,
        display_price: int = 0,
        working_price: int = 0,
        cum_qty: int = 0,
        corrected_size: int = 0,
        last_shares: int = 0,
        last_px: int = 0,
        base_liquidity_indicator: str = "",
        secondary_order_id: int = 0,
        contra_capacity: str = "",
        sub_liquidity_indicator: str = "",
        marketing_fee_code: str = "",
        cross_exclusion_indicator: str = "",
    ) -> None:
        out = self.begin("Carried Restatement")
        bits = self.bitfields.get(0x25, b"")
        width = len(bits)
        start = len(out)
        out.write(b"\xba\xba\x00\x00%")
        out.append(matching_unit)
        write_u32_le(out, sequence_number)
        write_u64_le(out, transaction_time)
        write_text(out, order.cl_ord_id, 20, NULS)
        write_u64_le(out, order_id)
        out.write(b"\x00")
        out.append(width)
        out.write(bits)
        if width > 0 and (byte := bits[0]):
            if byte & 1:
                out.append(ord(order.side[0]) if order.side else 0)
            if byte & 4:
                write_i64_le(out, order.price)
            if byte & 8:
                out.append(
                    ord(order.instructions.exec_inst[0]) if order.instructions.exec_inst else 0
                )
            if byte & 16:
                out.append(ord(order.ord_type[0]) if order.ord_type else 0)
            if byte & 32:
                out.append(ord(order.time_in_force[0]) if order.time_in_force else 0)
            if byte & 64:
                write_u32_le(out, order.instructions.min_qty)
            if byte & 128:
                out.append(order.instructions.max_remove_pct or 0)
        if width > 1 and (byte := bits[1]):
            if byte & 1:
                write_text(out, order.symbol, 8, NULS)
            if byte & 64:
                out.append(
                    ord(order.instructions.capacity[0]) if order.instructions.capacity else 0
                )
        if width > 2 and (byte := bits[2]):
            if byte & 1:
                write_text(out, order.account, 16, NULS)
            if byte & 2:
                write_text(out, order.instructions.clearing_firm, 4, NULS)
            if byte & 4:
                write_text(out, order.instructions.clearing_account, 4, NULS)
            if byte & 8:
                out.append(
                    ord(order.instructions.display_indicator[0])
                    if order.instructions.display_indicator
                    else 0
                )
            if byte & 16:
                write_u32_le(out, order.instructions.max_floor)
            if byte & 64:
                write_u32_le(out, order.order_qty)
            if byte & 128:
                write_text(out, order.instructions.prevent_match, 3, NULS)
        if width > 3 and (byte := bits[3]):
            if byte & 1:
                write_u32_le(out, order.maturity_date)
            if byte & 2:
                write_i64_le(out, order.strike_price)
            if byte & 4:
                out.append(ord(order.put_or_call[0]) if order.put_or_call else 0)
            if byte & 8:
                out.append(
                    ord(order.instructions.open_close[0]) if order.instructions.open_close else 0
                )
            if byte & 32:
                write_u32_le(out, corrected_size)
        if width > 4 and (byte := bits[4]):
            if byte & 1:
                write_text(out, order.orig_cl_ord_id, 20, NULS)
            if byte & 2:
                write_u32_le(out, leaves_qty)
            if byte & 4:
                write_u32_le(out, last_shares)
            if byte & 8:
                write_i64_le(out, last_px)
            if byte & 16:
                write_i64_le(out, display_price)
            if byte & 32:
                write_i64_le(out, working_price)
            if byte & 64:
                out.append(ord(base_liquidity_indicator[0]) if base_liquidity_indicator else 0)
            if byte & 128:
                write_u64_le(out, order.instructions.expire_time)
        if width > 5 and (byte := bits[5]):
            if byte & 1:
                write_u64_le(out, secondary_order_id)
            if byte & 4:
                out.append(ord(contra_capacity[0]) if contra_capacity else 0)
            if byte & 8:
                out.append(
                    ord(order.instructions.attributed_quote[0])
                    if order.instructions.attributed_quote
                    else 0
                )
        if width > 6 and bits[6] & 1:
            out.append(ord(sub_liquidity_indicator[0]) if sub_liquidity_indicator else 0)
        if width > 7 and (byte := bits[7]):
            if byte & 2:
                write_text(out, order.echo_text, 64, NULS)
            if byte & 4:
                write_i64_le(out, order.instructions.stop_px)
            if byte & 8:
                write_text(out, order.instructions.routing_inst, 4, NULS)
            if byte & 16:
                write_text(out, order.instructions.rout_strategy, 6, NULS)
            if byte & 32:
                write_text(out, order.instructions.route_delivery_method, 3, NULS)
            if byte & 64:
                out.append(
                    ord(order.instructions.ex_destination[0])
                    if order.instructions.ex_destination
                    else 0
                )
        if width > 8 and (byte := bits[8]):
            if byte & 1:
                write_text(out, marketing_fee_code, 2, NULS)
            if byte & 2:
                write_text(out, order.instructions.target_party_id, 4, NULS)
            if byte & 4:
                write_u64_le(out, order.instructions.auction_id)
            if byte & 32:
                write_u32_le(out, order.instructions.cmta_number)
        if width > 9 and (byte := bits[9]):
            if byte & 1:
                write_text(out, order.instructions.cross_id, 20, NULS)
            if byte & 2:
                write_u32_le(out, order.instructions.alloc_qty)
            if byte & 4:
                write_text(out, order.instructions.give_up_firm_id, 4, NULS)
            if byte & 8:
                write_text(out, order.instructions.routing_firm_id, 4, NULS)
            if byte & 32:
                out.append(ord(cross_exclusion_indicator[0]) if cross_exclusion_indicator else 0)
        if width > 11 and bits[11] & 128:
            write_text(out, order.clearing_optional_data, 16, NULS)
        if width > 12 and bits[12] & 64:
            write_i64_le(out, order.instructions.drill_thru_protection or 0)
        if width > 14 and (byte := bits[14]):
            if byte & 2:
                write_text(out, order.instructions.equity_party_id, 4, NULS)
            if byte & 128:
                write_text(out, order.instructions.client_id_attr, 4, NULS)
        if width > 15 and (byte := bits[15]):
            if byte & 1:
                write_text(out, order.instructions.frequent_trader_id, 6, NULS)
            if byte & 2:
                out.append(
                    ord(order.instructions.session_eligibility[0])
                    if order.instructions.session_eligibility
                    else 0
                )
            if byte & 4:
                out.append(
                    ord(order.instructions.combo_order[0]) if order.instructions.combo_order else 0
                )
            if byte & 8:
                out.append(
                    ord(order.instructions.compression[0]) if order.instructions.compression else 0
                )
            if byte & 16:
                write_text(out, order.instructions.floor_destination, 4, NULS)
            if byte & 32:
                out.append(
                    ord(order.instructions.floor_routing_inst[0])
                    if order.instructions.floor_routing_inst
                    else 0
                )
            if byte & 64:
                out.append(
                    ord(order.instructions.multi_class_sprd[0])
                    if order.instructions.multi_class_sprd
                    else 0
                )
            if byte & 128:
                write_text(out, order.instructions.order_origin, 3, NULS)
        if width > 16 and (byte := bits[16]):
            if byte & 1:
                out.append(
                    ord(order.instructions.price_type[0]) if order.instructions.price_type else 0
                )
            if byte & 2:
                out.append(
                    ord(order.instructions.strategy_id[0]) if order.instructions.strategy_id else 0
                )
        if width > 17 and (byte := bits[17]):
            if byte & 2:
                write_text(out, order.instructions.cross_initiator, 4, NULS)
            if byte & 32:
                out.append(ord(order.instructions.held[0]) if order.instructions.held else 0)
        if width > 18 and (byte := bits[18]):
            if byte & 4:
                write_text(out, order.instructions.cross_on_behalf_of_id, 4, NULS)
            if byte & 64:
                out.append(
                    ord(order.instructions.stop_px_type[0])
                    if order.instructions.stop_px_type
                    else 0
                )
        patch_u16(out, start + 2, len(out) - start - 2)

    def done_for_day(
        self,
        order: OrderFields,
        *,
        matching_unit: int = 0,
        sequence_number: int = 0,
        transaction_time: int = 0,
        order_id: int = 0,
        corrected_size: int = 0,
        leaves_qty: int = 0,
        last_shares: int = 0,
        last_px: int = 0,
        display_price: int = 0,
        working_price: int = 0,
        base_liquidity_indicator: str = "",
        secondary_order_id: int = 0,
        contra_capacity: str = "",
        sub_liquidity_indicator: str = "",
        marketing_fee_code: str = "",
        cross_exclusion_indicator: str = "",
    ) -> None:
        out = self.begin("Done For Day")
        bits = self.bitfields.get(0x25, b"")
        width = len(bits)
        start = len(out)
        out.write(b"\xba\xba\x00\x00%")
        out.append(matching_unit)
        write_u32_le(out, sequence_number)
        write_u64_le(out, transaction_time)
        write_text(out, order.cl_ord_id, 20, NULS)
        write_u64_le(out, order_id)
        out.write(b"\x00")
        out.append(width)
        out.write(bits)
        if width > 0 and (byte := bits[0]):
            if byte & 1:
                out.append(ord(order.side[0]) if order.side else 0)
            if byte & 4:
                write_i64_le(out, order.price)
            if byte & 8:
                out.append(
                    ord(order.instructions.exec_inst[0]) if order.instructions.exec_inst else 0
                )
            if byte & 16:
                out.append(ord(order.ord_type[0]) if order.ord_type else 0)
            if byte & 32:
                out.append(ord(order.time_in_force[0]) if order.time_in_force else 0)
            if byte & 64:
                write_u32_le(out, order.instructions.min_qty)
            if byte & 128:
                out.append(order.instructions.max_remove_pct or 0)
        if width > 1 and (byte := bits[1]):
            if byte & 1:
                write_text(out, order.symbol, 8, NULS)
            if byte & 64:
                out.append(
                    ord(order.instructions.capacity[0]) if order.instructions.capacity else 0
                )
        if width > 2 and (byte := bits[2]):
            if byte & 1:
                write_text(out, order.account, 16, NULS)
            if byte & 2:
                write_text(out, order.instructions.clearing_firm, 4, NULS)
            if byte & 4:
                write_text(out, order.instructions.clearing_account, 4, NULS)
            if byte & 8:
                out.append(
                    ord(order.instructions.display_indicator[0])
                    if order.instructions.display_indicator
                    else 0
                )
            if byte & 16:
                write_u32_le(out, order.instructions.max_floor)
            if byte & 64:
                write_u32_le(out, order.order_qty)
            if byte & 128:
                write_text(out, order.instructions.prevent_match, 3, NULS)
        if width > 3 and (byte := bits[3]):
            if byte & 1:
                write_u32_le(out, order.maturity_date)
            if byte & 2:
                write_i64_le(out, order.strike_price)
            if byte & 4:
                out.append(ord(order.put_or_call[0]) if order.put_or_call else 0)
            if byte & 8:
                out.append(
                    ord(order.instructions.open_close[0]) if order.instructions.open_close else 0
                )
            if byte & 32:
                write_u32_le(out, corrected_size)
        if width > 4 and (byte := bits[4]):
            if byte & 1:
                write_text(out, order.orig_cl_ord_id, 20, NULS)
            if byte & 2:
                write_u32_le(out, leaves_qty)
            if byte & 4:
                write_u32_le(out, last_shares)
            if byte & 8:
                write_i64_le(out, last_px)
            if byte & 16:
                write_i64_le(out, display_price)
            if byte & 32:
                write_i64_le(out, working_price)
            if byte & 64:
                out.append(ord(base_liquidity_indicator[0]) if base_liquidity_indicator else 0)
            if byte & 128:
                write_u64_le(out, order.instructions.expire_time)
        if width > 5 and (byte := bits[5]):
            if byte & 1:
                write_u64_le(out, secondary_order_id)
            if byte & 4:
                out.append(ord(contra_capacity[0]) if contra_capacity else 0)
            if byte & 8:
                out.append(
                    ord(order.instructions.attributed_quote[0])
                    if order.instructions.attributed_quote
                    else 0
                )
        if width > 6 and bits[6] & 1:
            out.append(ord(sub_liquidity_indicator[0]) if sub_liquidity_indicator else 0)
        if width > 7 and (byte := bits[7]):
            if byte & 2:
                write_text(out, order.echo_text, 64, NULS)
            if byte & 4:
                write_i64_le(out, order.instructions.stop_px)
            if byte & 8:
                write_text(out, order.instructions.routing_inst, 4, NULS)
            if byte & 16:
                write_text(out, order.instructions.rout_strategy, 6, NULS)
            if byte & 32:
                write_text(out, order.instructions.route_delivery_method, 3, NULS)
            if byte & 64:
                out.append(
                    ord(order.instructions.ex_destination[0])
                    if order.instructions.ex_destination
                    else 0
                )
        if width > 8 and (byte := bits[8]):
            if byte & 1:
                write_text(out, marketing_fee_code, 2, NULS)
            if byte & 2:
                write_text(out, order.instructions.target_party_id, 4, NULS)
            if byte & 4:
                write_u64_le(out, order.instructions.auction_id)
            if byte & 32:
                write_u32_le(out, order.instructions.cmta_number)
        if width > 9 and (byte := bits[9]):
            if byte & 1:
                write_text(out, order.instructions.cross_id, 20, NULS)
            if byte & 2:
                write_u32_le(out, order.instructions.alloc_qty)
            if byte & 4:
                write_text(out, order.instructions.give_up_firm_id, 4, NULS)
            if byte & 8:
                write_text(out, order.instructions.routing_firm_id, 4, NULS)
            if byte & 32:
                out.append(ord(cross_exclusion_indicator[0]) if cross_exclusion_indicator else 0)
        if width > 11 and bits[11] & 128:
            write_text(out, order.clearing_optional_data, 16, NULS)
        if width > 12 and bits[12] & 64:
            write_i64_le(out, order.instructions.drill_thru_protection or 0)
        if width > 14 and (byte := bits[14]):
            if byte & 2:
                write_text(out, order.instructions.equity_party_id, 4, NULS)
            if byte & 128:
                write_text(out, order.instructions.client_id_attr, 4, NULS)
        if width > 15 and (byte := bits[15]):
            if byte & 1:
                write_text(out, order.instructions.frequent_trader_id, 6, NULS)
            if byte & 2:
                out.append(
                    ord(order.instructions.session_eligibility[0])
                    if order.instructions.session_eligibility
                    else 0
                )
            if byte & 4:
                out.append(
                    ord(order.instructions.combo_order[0]) if order.instructions.combo_order else 0
                )
            if byte & 8:
                out.append(
                    ord(order.instructions.compression[0]) if order.instructions.compression else 0
                )
            if byte & 16:
                write_text(out, order.instructions.floor_destination, 4, NULS)
            if byte & 32:
                out.append(
                    ord(order.instructions.floor_routing_inst[0])
                    if order.instructions.floor_routing_inst
                    else 0
                )
            if byte & 64:
                out.append(
                    ord(order.instructions.multi_class_sprd[0])
                    if order.instructions.multi_class_sprd
                    else 0
                )
            if byte & 128:
                write_text(out, order.instructions.order_origin, 3, NULS)
        if width > 16 and (byte := bits[16]):
            if byte & 1:
                out.append(
                    ord(order.instructions.price_type[0]) if order.instructions.price_type else 0
                )
            if byte & 2:
                out.append(
                    ord(order.instructions.strategy_id[0]) if order.instructions.strategy_id else 0
                )
        if width > 17 and (byte := bits[17]):
            if byte & 2:
                write_text(out, order.instructions.cross_initiator, 4, NULS)
            if byte & 32:
                out.append(ord(order.instructions.held[0]) if order.instructions.held else 0)
        if width > 18 and (byte := bits[18]):
            if byte & 4:
                write_text(out, order.instructions.cross_on_behalf_of_id, 4, NULS)
            if byte & 64:
                out.append(
                    ord(order.instructions.stop_px_type[0])
                    if order.instructions.stop_px_type
                    else 0
                )
        patch_u16(out, start + 2, len(out) - start - 2)

    def order_cancelled(
        self,
        order: OrderFields,
        *,
        matching_unit: int = 0,
        sequence_number: int = 0,
        transaction_time: int = 0,
        cancel_reason: str = "",
        subreason: str = "",
        request_received_time: int = 0,
        corrected_size: int = 0,
        leaves_qty: int = 0,
        last_shares: int = 0,
        last_px: int = 0,
        display_price: int = 0,
        working_price: int = 0,
        base_liquidity_indicator: str = "",
        secondary_order_id: int = 0,
        contra_capacity: str = "",
        marketing_fee_code: str = "",
        cross_exclusion_indicator: str = "",
    ) -> None:
        out = self.begin("Order Cancelled")
        bits = self.bitfields.get(0x2A, b"")
        width = len(bits)
        start = len(out)
        out.write(b"\xba\xba\x00\x00*")
        out.append(matching_unit)
        write_u32_le(out, sequence_number)
        write_u64_le(out, transaction_time)
        write_text(out, order.cl_ord_id, 20, NULS)
        out.append(ord(cancel_reason[0]) if cancel_reason else 0)
        out.write(b"\x00")
        out.append(width)
        out.write(bits)
        if width > 0 and (byte := bits[0]):
            if byte & 1:
                out.append(ord(order.side[0]) if order.side else 0)
            if byte & 4:
                write_i64_le(out, order.price)
            if byte & 8:
                out.append(
                    ord(order.instructions.exec_inst[0]) if order.instructions.exec_inst else 0
                )
            if byte & 16:
                out.append(ord(order.ord_type[0]) if order.ord_type else 0)
            if byte & 32:
                out.append(ord(order.time_in_force[0]) if order.time_in_force else 0)
            if byte & 64:
                write_u32_le(out, order.instructions.min_qty)
            if byte & 128:
                out.append(order.instructions.max_remove_pct or 0)
        if width > 1 and (byte := bits[1]):
            if byte & 1:
                write_text(out, order.symbol, 8, NULS)
            if byte & 64:
                out.append(
                    ord(order.instructions.capacity[0]) if order.instructions.capacity else 0
                )
        if width > 2 and (byte := bits[2]):
            if byte & 1:
                write_text(out, order.account, 16, NULS)
            if byte & 2:
                write_text(out, order.instructions.clearing_firm, 4, NULS)
            if byte & 4:
                write_text(out, order.instructions.clearing_account, 4, NULS)
            if byte & 8:
                out.append(
                    ord(order.instructions.display_indicator[0])
                    if order.instructions.display_indicator
                    else 0
                )
            if byte & 16:
                write_u32_le(out, order.instructions.max_floor)
            if byte & 64:
                write_u32_le(out, order.order_qty)
            if byte & 128:
                write_text(out, order.instructions.prevent_match, 3, NULS)
        if width > 3 and (byte := bits[3]):
            if byte & 1:
                write_u32_le(out, order.maturity_date)
            if byte & 2:
                write_i64_le(out, order.strike_price)
            if byte & 4:
                out.append(ord(order.put_or_call[0]) if order.put_or_call else 0)
            if byte & 8:
                out.append(
                    ord(order.instructions.open_close[0]) if order.instructions.open_close else 0
                )
            if byte & 32:
                write_u32_le(out, corrected_size)
        if width > 4 and (byte := bits[4]):
            if byte & 1:
                write_text(out, order.orig_cl_ord_id, 20, NULS)
            if byte & 2:
                write_u32_le(out, leaves_qty)
            if byte & 4:
                write_u32_le(out, last_shares)
            if byte & 8:
                write_i64_le(out, last_px)
            if byte & 16:
                write_i64_le(out, display_price)
            if byte & 32:
                write_i64_le(out, working_price)
            if byte & 64:
                out.append(ord(base_liquidity_indicator[0]) if base_liquidity_indicator else 0)
            if byte & 128:
                write_u64_le(out, order.instructions.expire_time)
        if width > 5 and (byte := bits[5]):
            if byte & 1:
                write_u64_le(out, secondary_order_id)
            if byte & 4:
                out.append(ord(contra_capacity[0]) if contra_capacity else 0)
            if byte & 8:
                out.append(
                    ord(order.instructions.attributed_quote[0])
                    if order.instructions.attributed_quote
                    else 0
                )
        if width > 7 and (byte := bits[7]):
            if byte & 2:
                write_text(out, order.echo_text, 64, NULS)
            if byte & 4:
                write_i64_le(out, order.instructions.stop_px)
            if byte & 8:
                write_text(out, order.instructions.routing_inst, 4, NULS)
            if byte & 16:
                write_text(out, order.instructions.rout_strategy, 6, NULS)
            if byte & 32:
                write_text(out, order.instructions.route_delivery_method, 3, NULS)
            if byte & 64:
                out.append(
                    ord(order.instructions.ex_destination[0])
                    if order.instructions.ex_destination
                    else 0
                )
        if width > 8 and (byte := bits[8]):
            if byte & 1:
                write_text(out, marketing_fee_code, 2, NULS)
            if byte & 2:
                write_text(out, order.instructions.target_party_id, 4, NULS)
            if byte & 4:
                write_u64_le(out, order.instructions.auction_id)
            if byte & 32:
                write_u32_le(out, order.instructions.cmta_number)
        if width > 9 and (byte := bits[9]):
            if byte & 1:
                write_text(out, order.instructions.cross_id, 20, NULS)
            if byte & 2:
                write_u32_le(out, order.instructions.alloc_qty)
            if byte & 4:
                write_text(out, order.instructions.give_up_firm_id, 4, NULS)
            if byte & 8:
                write_text(out, order.instructions.routing_firm_id, 4, NULS)
            if byte & 32:
                out.append(ord(cross_exclusion_indicator[0]) if cross_exclusion_indicator else 0)
        if width > 11 and bits[11] & 128:
            write_text(out, order.clearing_optional_data, 16, NULS)
        if width > 14 and bits[14] & 2:
            write_text(out, order.instructions.equity_party_id, 4, NULS)
        if width > 15 and (byte := bits[15]):
            if byte & 1:
                write_text(out, order.instructions.frequent_trader_id, 6, NULS)
            if byte & 4:
                out.append(
                    ord(order.instructions.combo_order[0]) if order.instructions.combo_order else 0
                )
            if byte & 8:
                out.append(
                    ord(order.instructions.compression[0]) if order.instructions.compression else 0
                )
            if byte & 16:
                write_text(out, order.instructions.floor_destination, 4, NULS)
            if byte & 32:
                out.append(
                    ord(order.instructions.floor_routing_inst[0])
                    if order.instructions.floor_routing_inst
                    else 0
                )
            if byte & 64:
                out.append(
                    ord(order.instructions.multi_class_sprd[0])
                    if order.instructions.multi_class_sprd
                    else 0
                )
            if byte & 128:
                write_text(out, order.instructions.order_origin, 3, NULS)
        if width > 16 and (byte := bits[16]):
            if byte & 1:
                out.append(
                    ord(order.instructions.price_type[0]) if order.instructions.price_type else 0
                )
            if byte & 2:
                out.append(
                    ord(order.instructions.strategy_id[0]) if order.instructions.strategy_id else 0
                )
        if width > 17 and (byte := bits[17]):
            if byte & 2:
                write_text(out, order.instructions.cross_initiator, 4, NULS)
            if byte & 4:
                out.append(ord(subreason[0]) if subreason else 0)
            if byte & 32:
                out.append(ord(order.instructions.held[0]) if order.instructions.held else 0)
        if width > 18 and (byte := bits[18]):
            if byte & 4:
                write_text(out, order.instructions.cross_on_behalf_of_id, 4, NULS)
            if byte & 64:
                out.append(
                    ord(order.instructions.stop_px_type[0])
                    if order.instructions.stop_px_type
                    else 0
                )
        patch_u16(out, start + 2, len(out) - start - 2)

    def cancel_rejected(
        self,
        order: OrderFields,
        *,
        transaction_time: int = 0,
        reject_reason: str = "",
        text: str = "",
        corrected_size: int = 0,
        marketing_fee_code: str = "",
        cross_exclusion_indicator: str = "",
        mass_cancel_id: str = "",
    ) -> None:
        out = self.begin("Cancel Rejected")
        bits = self.bitfields.get(0x2B, b"")
        width = len(bits)
        start = len(out)
        out.write(b"\xba\xba\x00\x00+\x00\x00\x00\x00\x00")
        write_u64_le(out, transaction_time)
        write_text(out, order.cl_ord_id, 20, NULS)
        out.append(ord(reject_reason[0]) if reject_reason else 0)
        write_text(out, text, 60, NULS)
        out.write(b"\x00")
        out.append(width)
        out.write(bits)
        if width > 0 and (byte := bits[0]):
            if byte & 1:
                out.append(ord(order.side[0]) if order.side else 0)
            if byte & 4:
                write_i64_le(out, order.price)
            if byte & 8:
                out.append(
                    ord(order.instructions.exec_inst[0]) if order.instructions.exec_inst else 0
                )
            if byte & 16:
                out.append(ord(order.ord_type[0]) if order.ord_type else 0)
            if byte & 32:
                out.append(ord(order.time_in_force[0]) if order.time_in_force else 0)
            if byte & 64:
                write_u32_le(out, order.instructions.min_qty)
            if byte & 128:
                out.append(order.instructions.max_remove_pct or 0)
        if width > 1 and (byte := bits[1]):
            if byte & 1:
                write_text(out, order.symbol, 8, NULS)
            if byte & 64:
                out.append(
                    ord(order.instructions.capacity[0]) if order.instructions.capacity else 0
                )
        if width > 3 and (byte := bits[3]):
            if byte & 1:
                write_u32_le(out, order.maturity_date)
            if byte & 2:
                write_i64_le(out, order.strike_price)
            if byte & 4:
                out.append(ord(order.put_or_call[0]) if order.put_or_call else 0)
            if byte & 8:
                out.append(
                    ord(order.instructions.open_close[0]) if order.instructions.open_close else 0
                )
            if byte & 32:
                write_u32_le(out, corrected_size)
        if width > 7 and (byte := bits[7]):
            if byte & 2:
                write_text(out, order.echo_text, 64, NULS)
            if byte & 4:
                write_i64_le(out, order.instructions.stop_px)
        if width > 8 and (byte := bits[8]):
            if byte & 1:
                write_text(out, marketing_fee_code, 2, NULS)
            if byte & 2:
                write_text(out, order.instructions.target_party_id, 4, NULS)
            if byte & 4:
                write_u64_le(out, order.instructions.auction_id)
            if byte & 32:
                write_u32_le(out, order.instructions.cmta_number)
        if width > 9 and (byte := bits[9]):
            if byte & 1:
                write_text(out, order.instructions.cross_id, 20, NULS)
            if byte & 2:
                write_u32_le(out, order.instructions.alloc_qty)
            if byte & 4:
                write_text(out, order.instructions.give_up_firm_id, 4, NULS)
            if byte & 8:
                write_text(out, order.instructions.routing_firm_id, 4, NULS)
            if byte & 32:
                out.append(ord(cross_exclusion_indicator[0]) if cross_exclusion_indicator else 0)
        if width > 11 and bits[11] & 128:
            write_text(out, order.clearing_optional_data, 16, NULS)
        if width > 14 and bits[14] & 8:
            write_text(out, mass_cancel_id, 20, NULS)
        if width > 18 and bits[18] & 64:
            out.append(
                ord(order.instructions.stop_px_type[0]) if order.instructions.stop_px_type else 0
            )
        patch_u16(out, start + 2, len(out) - start - 2)

    def order_execution(
        self,
        order: OrderFields,
        *,
        matching_unit: int = 0,
        sequence_number: int = 0,
        transaction_time: int = 0,
        exec_id: int = 0,
        last_shares: int = 0,
        last_px: int = 0,
        leaves_qty: int = 0,
        base_liquidity_indicator: str = "",
        sub_liquidity_indicator: str = "",
        contra_broker: str = "",
        contra_trader: str = "",
        contra_capacity: str = "",
        fee_code: str = "",
        marketing_fee_code: str = "",
        cross_exclusion_indicator: str = "",
        trade_date: int = 0,
        multileg_reporting_type: str = "",
        secondary_exec_id: int = 0,
        trade_through_alert_type: str = "",
        sender_location_id: str = "",
        floor_trader_acronym: str = "",
        floor_trade_time: int = 0,
        ex_destination: str = "",
        equity_ex_destination: str = "",
        open_close: str = "",
        corrected_size: int = 0,
        auction_id: int = 0,
        cum_qty: int = 0,
        day_order_qty: int = 0,
        day_cum_qty: int = 0,
        avg_px: int = 0,
        day_avg_px: int = 0,
        exec_leg_cfi_code: str = "",
    ) -> None:
        out = self.begin("Order Execution")
        bits = self.bitfields.get(0x2C, b"")
        width = len(bits)
        start = len(out)
        out.write(b"\xba\xba\x00\x00,")
        out.append(matching_unit)
        write_u32_le(out, sequence_number)
        write_u64_le(out, transaction_time)
        write_text(out, order.cl_ord_id, 20, NULS)
        write_u64_le(out, exec_id)
        write_u32_le(out, last_shares)
        write_i64_le(out, last_px)
        write_u32_le(out, leaves_qty)
        out.append(ord(base_liquidity_indicator[0]) if base_liquidity_indicator else 0)
        out.append(ord(sub_liquidity_indicator[0]) if sub_liquidity_indicator else 0)
        write_text(out, contra_broker, 4, NULS)
        out.write(b"\x00")
        out.append(width)
        out.write(bits)
        if width > 0 and (byte := bits[0]):
            if byte & 1:
                out.append(ord(order.side[0]) if order.side else 0)
            if byte & 4:
                write_i64_le(out, order.price)
            if byte & 8:
                out.append(
                    ord(order.instructions.exec_inst[0]) if order.instructions.exec_inst else 0
                )
            if byte & 16:
                out.append(ord(order.ord_type[0]) if order.ord_type else 0)
            if byte & 32:
                out.append(ord(order.time_in_force[0]) if order.time_in_force else 0)
            if byte & 64:
                write_u32_le(out, order.instructions.min_qty)
            if byte & 128:
                out.append(order.instructions.max_remove_pct or 0)
        if width > 1 and (byte := bits[1]):
            if byte & 1:
                write_text(out, order.symbol, 8, NULS)
            if byte & 64:
                out.append(
                    ord(order.instructions.capacity[0]) if order.instructions.capacity else 0
                )
            if byte & 128:
                write_text(out, contra_trader, 4, NULS)
        if width > 2 and (byte := bits[2]):
            if byte & 1:
                write_text(out, order.account, 16, NULS)
            if byte & 2:
                write_text(out, order.instructions.clearing_firm, 4, NULS)
            if byte & 4:
                write_text(out, order.instructions.clearing_account, 4, NULS)
            if byte & 8:
                out.append(
                    ord(order.instructions.display_indicator[0])
                    if order.instructions.display_indicator
                    else 0
                )
            if byte & 16:
                write_u32_le(out, order.instructions.max_floor)
            if byte & 64:
                write_u32_le(out, order.order_qty)
            if byte & 128:
                write_text(out, order.instructions.prevent_match, 3, NULS)
        if width > 3 and (byte := bits[3]):
            if byte & 1:
                write_u32_le(out, order.maturity_date)
            if byte & 2:
                write_i64_le(out, order.strike_price)
            if byte & 4:
                out.append(ord(order.put_or_call[0]) if order.put_or_call else 0)
            if byte & 8:
                out.append(ord(open_close[0]) if open_close else 0)
            if byte & 32:
                write_u32_le(out, corrected_size)
        if width > 5 and (byte := bits[5]):
            if byte & 4:
                out.append(ord(contra_capacity[0]) if contra_capacity else 0)
            if byte & 8:
                out.append(
                    ord(order.instructions.attributed_quote[0])
                    if order.instructions.attributed_quote
                    else 0
                )
        if width > 7 and (byte := bits[7]):
            if byte & 1:
                write_text(out, fee_code, 2, NULS)
            if byte & 2:
                write_text(out, order.echo_text, 64, NULS)
            if byte & 4:
                write_i64_le(out, order.instructions.stop_px)
            if byte & 8:
                write_text(out, order.instructions.routing_inst, 4, NULS)
            if byte & 16:
                write_text(out, order.instructions.rout_strategy, 6, NULS)
            if byte & 32:
                write_text(out, order.instructions.route_delivery_method, 3, NULS)
            if byte & 64:
                out.append(ord(ex_destination[0]) if ex_destination else 0)
        if width > 8 and (byte := bits[8]):
            if byte & 1:
                write_text(out, marketing_fee_code, 2, NULS)
            if byte & 2:
                write_text(out, order.instructions.target_party_id, 4, NULS)
            if byte & 4:
                write_u64_le(out, auction_id)
            if byte & 32:
                write_u32_le(out, order.instructions.cmta_number)
            if byte & 64:
                out.append(
                    ord(order.instructions.cross_type[0]) if order.instructions.cross_type else 0
                )
            if byte & 128:
                out.append(
                    ord(order.instructions.cross_prioritization[0])
                    if order.instructions.cross_prioritization
                    else 0
                )
        if width > 9 and (byte := bits[9]):
            if byte & 1:
                write_text(out, order.instructions.cross_id, 20, NULS)
            if byte & 2:
                write_u32_le(out, order.instructions.alloc_qty)
            if byte & 4:
                write_text(out, order.instructions.give_up_firm_id, 4, NULS)
            if byte & 8:
                write_text(out, order.instructions.routing_firm_id, 4, NULS)
            if byte & 32:
                out.append(ord(cross_exclusion_indicator[0]) if cross_exclusion_indicator else 0)
        if width > 11 and (byte := bits[11]):
            if byte & 8:
                write_u32_le(out, trade_date)
            if byte & 128:
                write_text(out, order.clearing_optional_data, 16, NULS)
        if width > 12 and (byte := bits[12]):
            if byte & 1:
                write_u32_le(out, cum_qty)
            if byte & 2:
                write_u32_le(out, day_order_qty)
            if byte & 4:
                write_u32_le(out, day_cum_qty)
            if byte & 8:
                write_i64_le(out, avg_px)
            if byte & 16:
                write_i64_le(out, day_avg_px)
            if byte & 64:
                write_i64_le(out, order.instructions.drill_thru_protection or 0)
            if byte & 128:
                out.append(ord(multileg_reporting_type[0]) if multileg_reporting_type else 0)
        if width > 13 and bits[13] & 16:
            write_u64_le(out, secondary_exec_id)
        if width > 14 and (byte := bits[14]):
            if byte & 2:
                write_text(out, order.instructions.equity_party_id, 4, NULS)
            if byte & 128:
                write_text(out, order.instructions.client_id_attr, 4, NULS)
        if width > 15 and (byte := bits[15]):
            if byte & 1:
                write_text(out, order.instructions.frequent_trader_id, 6, NULS)
            if byte & 4:
                out.append(
                    ord(order.instructions.combo_order[0]) if order.instructions.combo_order else 0
                )
            if byte & 8:
                out.append(
                    ord(order.instructions.compression[0]) if order.instructions.compression else 0
                )
            if byte & 16:
                write_text(out, order.instructions.floor_destination, 4, NULS)
            if byte & 32:
                out.append(
                    ord(order.instructions.floor_routing_inst[0])
                    if order.instructions.floor_routing_inst
                    else 0
                )
            if byte & 64:
                out.append(
                    ord(order.instructions.multi_class_sprd[0])
                    if order.instructions.multi_class_sprd
                    else 0
                )
            if byte & 128:
                write_text(out, order.instructions.order_origin, 3, NULS)
        if width > 16 and (byte := bits[16]):
            if byte & 1:
                out.append(
                    ord(order.instructions.price_type[0]) if order.instructions.price_type else 0
                )
            if byte & 2:
                out.append(
                    ord(order.instructions.strategy_id[0]) if order.instructions.strategy_id else 0
                )
            if byte & 8:
                out.append(ord(trade_through_alert_type[0]) if trade_through_alert_type else 0)
            if byte & 16:
                out.append(ord(sender_location_id[0]) if sender_location_id else 0)
            if byte & 32:
                write_text(out, floor_trader_acronym, 3, NULS)
            if byte & 64:
                write_text(out, exec_leg_cfi_code, 6, NULS)
        if width > 17 and (byte := bits[17]):
            if byte & 2:
                write_text(out, order.instructions.cross_initiator, 4, NULS)
            if byte & 32:
                out.append(ord(order.instructions.held[0]) if order.instructions.held else 0)
        if width > 18 and (byte := bits[18]):
            if byte & 1:
                write_u64_le(out, floor_trade_time)
            if byte & 2:
                out.append(ord(equity_ex_destination[0]) if equity_ex_destination else 0)
            if byte & 4:
                write_text(out, order.instructions.cross_on_behalf_of_id, 4, NULS)
            if byte & 64:
                out.append(
                    ord(order.instructions.stop_px_type[0])
                    if order.instructions.stop_px_type
                    else 0
                )
        patch_u16(out, start + 2, len(out) - start - 2)

    def trade_cancel_or_correct(
        self,
        order: OrderFields,
        *,
        matching_unit: int = 0,
        sequence_number: int = 0,
        transaction_time: int = 0,
        order_id: int = 0,
        exec_ref_id: int = 0,
        base_liquidity_indicator: str = "",
        sub_liquidity_indicator: str = "",
        last_shares: int = 0,
        last_px: int = 0,
        corrected_price: int = 0,
        corrected_size: int = 0,
        orig_time: int = 0,
        open_close: str = "",
        marketing_fee_code: str = "",
        auction_id: int = 0,
        cross_exclusion_indicator: str = "",
    ) -> None:
        out = self.begin("Trade Cancel or Correct")
        bits = self.bitfields.get(0x2D, b"")
        width = len(bits)
        start = len(out)
        out.write(b"\xba\xba\x00\x00-")
        out.append(matching_unit)
        write_u32_le(out, sequence_number)
        write_u64_le(out, transaction_time)
        write_text(out, order.cl_ord_id, 20, NULS)
        write_u64_le(out, order_id)
        write_u64_le(out, exec_ref_id)
        out.append(ord(order.side[0]) if order.side else 0)
        out.append(ord(base_liquidity_indicator[0]) if base_liquidity_indicator else 0)
        write_text(out, order.instructions.clearing_firm, 4, NULS)
        write_text(out, order.instructions.clearing_account, 4, NULS)
        write_u32_le(out, last_shares)
        write_i64_le(out, last_px)
        write_i64_le(out, corrected_price)
        write_u64_le(out, orig_time)
        out.write(b"\x00")
        out.append(width)
        out.write(bits)
        if width > 1 and (byte := bits[1]):
            if byte & 1:
                write_text(out, order.symbol, 8, NULS)
            if byte & 64:
                out.append(
                    ord(order.instructions.capacity[0]) if order.instructions.capacity else 0
                )
        if width > 3 and (byte := bits[3]):
            if byte & 1:
                write_u32_le(out, order.maturity_date)
            if byte & 2:
                write_i64_le(out, order.strike_price)
            if byte & 4:
                out.append(ord(order.put_or_call[0]) if order.put_or_call else 0)
            if byte & 8:
                out.append(ord(open_close[0]) if open_close else 0)
            if byte & 32:
                write_u32_le(out, corrected_size)
        if width > 6 and bits[6] & 1:
            out.append(ord(sub_liquidity_indicator[0]) if sub_liquidity_indicator else 0)
        if width > 8 and (byte := bits[8]):
            if byte & 1:
                write_text(out, marketing_fee_code, 2, NULS)
            if byte & 2:
                write_text(out, order.instructions.target_party_id, 4, NULS)
            if byte & 4:
                write_u64_le(out, auction_id)
            if byte & 32:
                write_u32_le(out, order.instructions.cmta_number)
        if width > 9 and (byte := bits[9]):
            if byte & 1:
                write_text(out, order.instructions.cross_id, 20, NULS)
            if byte & 4:
                write_text(out, order.instructions.give_up_firm_id, 4, NULS)
            if byte & 8:
                write_text(out, order.instructions.routing_firm_id, 4, NULS)
            if byte & 32:
                out.append(ord(cross_exclusion_indicator[0]) if cross_exclusion_indicator else 0)
        patch_u16(out, start + 2, len(out) - start - 2)

    def cross_order_acknowledgment(
        self,
        order: OrderFields,
        *,
        matching_unit: int = 0,
        sequence_number: int = 0,
        transaction_time: int = 0,
        auction_id: int = 0,
        request_received_time: int = 0,
        groups: tuple[ReportedParty, ...] = (),
    ) -> None:
        out = self.begin("Cross Order Acknowledgment")
        bits = self.bitfields.get(0x43, b"")
        width = len(bits)
        start = len(out)
        out.write(b"\xba\xba\x00\x00C")
        out.append(matching_unit)
        write_u32_le(out, sequence_number)
        write_u64_le(out, transaction_time)
        write_text(out, order.instructions.cross_id, 20, NULS)
        write_u64_le(out, auction_id)
        out.write(b"\x00")
        out.append(width)
        out.write(bits)
        write_u16_le(out, len(groups))
        for group in groups:
            write_text(out, group.order.cl_ord_id, 20, NULS)
            write_u64_le(out, group.order_id)
            if width > 0 and bits[0] & 1:
                out.append(ord(group.order.side[0]) if group.order.side else 0)
            if width > 9 and bits[9] & 2:
                write_u32_le(out, group.order.instructions.alloc_qty)
            if width > 1 and bits[1] & 64:
                out.append(
                    ord(group.order.instructions.capacity[0])
                    if group.order.instructions.capacity
                    else 0
                )
            if width > 3 and bits[3] & 8:
                out.append(
                    ord(group.order.instructions.open_close[0])
                    if group.order.instructions.open_close
                    else 0
                )
            if width > 9 and bits[9] & 4:
                write_text(out, group.order.instructions.give_up_firm_id, 4, NULS)
            if width > 2 and bits[2] & 1:
                write_text(out, group.order.account, 16, NULS)
            if width > 8 and bits[8] & 32:
                write_u32_le(out, group.order.instructions.cmta_number)
            if width > 2 and bits[2] & 4:
                write_text(out, group.order.instructions.clearing_account, 4, NULS)
        if width > 0 and (byte := bits[0]):
            if byte & 4:
                write_i64_le(out, order.price)
            if byte & 8:
                out.append(
                    ord(order.instructions.exec_inst[0]) if order.instructions.exec_inst else 0
                )
        if width > 1 and bits[1] & 1:
            write_text(out, order.symbol, 8, NULS)
        if width > 2 and (byte := bits[2]):
            if byte & 64:
                write_u32_le(out, order.order_qty)
            if byte & 128:
                write_text(out, order.instructions.prevent_match, 3, NULS)
        if width > 3 and (byte := bits[3]):
            if byte & 1:
                write_u32_le(out, order.maturity_date)
            if byte & 2:
                write_i64_le(out, order.strike_price)
            if byte & 4:
                out.append(ord(order.put_or_call[0]) if order.put_or_call else 0)
        if width > 5 and bits[5] & 8:
            out.append(
                ord(order.instructions.attributed_quote[0])
                if order.instructions.attributed_quote
                else 0
            )
        if width > 8 and (byte := bits[8]):
            if byte & 2:
                write_text(out, order.instructions.target_party_id, 4, NULS)
            if byte & 4:
                write_u64_le(out, auction_id)
            if byte & 64:
                out.append(
                    ord(order.instructions.cross_type[0]) if order.instructions.cross_type else 0
                )
            if byte & 128:
                out.append(
                    ord(order.instructions.cross_prioritization[0])
                    if order.instructions.cross_prioritization
                    else 0
                )
        if width > 9 and (byte := bits[9]):
            if byte & 1:
                write_text(out, order.instructions.cross_id, 20, NULS)
            if byte & 8:
                write_text(out, order.instructions.routing_firm_id, 4, NULS)
        if width > 11 and bits[11] & 128:
            write_text(out, order.clearing_optional_data, 16, NULS)
        if width > 14 and (byte := bits[14]):
            if byte & 2:
                write_text(out, order.instructions.equity_party_id, 4, NULS)
            if byte & 128:
                write_text(out, order.instructions.client_id_attr, 4, NULS)
        if width > 15 and (byte := bits[15]):
            if byte & 1:
                write_text(out, order.instructions.frequent_trader_id, 6, NULS)
            if byte & 8:
                out.append(
                    ord(order.instructions.compression[0]) if order.instructions.compression else 0
                )
        if width > 17 and bits[17] & 2:
            write_text(out, order.instructions.cross_initiator, 4, NULS)
        if width > 18 and bits[18] & 4:
            write_text(out, order.instructions.cross_on_behalf_of_id, 4, NULS)
        patch_u16(out, start + 2, len(out) - start - 2)

    def cross_order_rejected(
        self,
        order: OrderFields,
        *,
        transaction_time: int = 0,
        reject_reason: str = "",
        text: str = "",
        subreason: str = "",
    ) -> None:
        out = self.begin("Cross Order Rejected")
        bits = self.bitfields.get(0x44, b"")
        width = len(bits)
        start = len(out)
        out.write(b"\xba\xba\x00\x00D\x00\x00\x00\x00\x00")
        write_u64_le(out, transaction_time)
        write_text(out, order.instructions.cross_id, 20, NULS)
        out.append(ord(reject_reason[0]) if reject_reason else 0)
        write_text(out, text, 60, NULS)
        out.write(b"\x00")
        out.append(width)
        out.write(bits)
        if width > 0 and (byte := bits[0]):
            if byte & 4:
                write_i64_le(out, order.price)
            if byte & 8:
                out.append(
                    ord(order.instructions.exec_inst[0]) if order.instructions.exec_inst else 0
                )
        if width > 1 and bits[1] & 1:
            write_text(out, order.symbol, 8, NULS)
        if width > 2 and (byte := bits[2]):
            if byte & 64:
                write_u32_le(out, order.order_qty)
            if byte & 128:
                write_text(out, order.instructions.prevent_match, 3, NULS)
        if width > 3 and (byte := bits[3]):
            if byte & 1:
                write_u32_le(out, order.maturity_date)
            if byte & 2:
                write_i64_le(out, order.strike_price)
            if byte & 4:
                out.append(ord(order.put_or_call[0]) if order.put_or_call else 0)
        if width > 5 and bits[5] & 8:
            out.append(
                ord(order.instructions.attributed_quote[0])
                if order.instructions.attributed_quote
                else 0
            )
        if width > 8 and (byte := bits[8]):
            if byte & 2:
                write_text(out, order.instructions.target_party_id, 4, NULS)
            if byte & 64:
                out.append(
                    ord(order.instructions.cross_type[0]) if order.instructions.cross_type else 0
                )
            if byte & 128:
                out.append(
                    ord(order.instructions.cross_prioritization[0])
                    if order.instructions.cross_prioritization
                    else 0
                )
        if width > 9 and (byte := bits[9]):
            if byte & 1:
                write_text(out, order.instructions.cross_id, 20, NULS)
            if byte & 8:
                write_text(out, order.instructions.routing_firm_id, 4, NULS)
        if width > 14 and bits[14] & 2:
            write_text(out, order.instructions.equity_party_id, 4, NULS)
        if width > 15 and (byte := bits[15]):
            if byte & 1:
                write_text(out, order.instructions.frequent_trader_id, 6, NULS)
            if byte & 8:
                out.append(
                    ord(order.instructions.compression[0]) if order.instructions.compression else 0
                )
        if width > 17 and (byte := bits[17]):
            if byte & 2:
                write_text(out, order.instructions.cross_initiator, 4, NULS)
            if byte & 4:
                out.append(ord(subreason[0]) if subreason else 0)
        if width > 18 and bits[18] & 4:
            write_text(out, order.instructions.cross_on_behalf_of_id, 4, NULS)
        patch_u16(out, start + 2, len(out) - start - 2)

    def cross_order_cancelled(
        self,
        order: OrderFields,
        *,
        matching_unit: int = 0,
        sequence_number: int = 0,
        transaction_time: int = 0,
        cancel_reason: str = "",
        groups: tuple[ReportedParty, ...] = (),
    ) -> None:
        out = self.begin("Cross Order Cancelled")
        bits = self.bitfields.get(0x46, b"")
        width = len(bits)
        start = len(out)
        out.write(b"\xba\xba\x00\x00F")
        out.append(matching_unit)
        write_u32_le(out, sequence_number)
        write_u64_le(out, transaction_time)
        write_text(out, order.instructions.cross_id, 20, NULS)
        out.append(ord(cancel_reason[0]) if cancel_reason else 0)
        out.write(b"\x00")
        out.append(width)
        out.write(bits)
        write_u16_le(out, len(groups))
        for group in groups:
            write_text(out, group.order.cl_ord_id, 20, NULS)
            write_u64_le(out, group.order_id)
            if width > 0 and bits[0] & 1:
                out.append(ord(group.order.side[0]) if group.order.side else 0)
            if width > 9 and bits[9] & 2:
                write_u32_le(out, group.order.instructions.alloc_qty)
            if width > 1 and bits[1] & 64:
                out.append(
                    ord(group.order.instructions.capacity[0])
                    if group.order.instructions.capacity
                    else 0
                )
            if width > 3 and bits[3] & 8:
                out.append(
                    ord(group.order.instructions.open_close[0])
                    if group.order.instructions.open_close
                    else 0
                )
            if width > 9 and bits[9] & 4:
                write_text(out, group.order.instructions.give_up_firm_id, 4, NULS)
            if width > 2 and bits[2] & 1:
                write_text(out, group.order.account, 16, NULS)
            if width > 8 and bits[8] & 32:
                write_u32_le(out, group.order.instructions.cmta_number)
        if width > 0 and (byte := bits[0]):
            if byte & 4:
                write_i64_le(out, order.price)
            if byte & 8:
                out.append(
                    ord(order.instructions.exec_inst[0]) if order.instructions.exec_inst else 0
                )
        if width > 1 and bits[1] & 1:
            write_text(out, order.symbol, 8, NULS)
        if width > 2 and (byte := bits[2]):
            if byte & 2:
                write_text(out, order.instructions.clearing_firm, 4, NULS)
            if byte & 64:
                write_u32_le(out, order.order_qty)
            if byte & 128:
                write_text(out, order.instructions.prevent_match, 3, NULS)
        if width > 3 and (byte := bits[3]):
            if byte & 1:
                write_u32_le(out, order.maturity_date)
            if byte & 2:
                write_i64_le(out, order.strike_price)
            if byte & 4:
                out.append(ord(order.put_or_call[0]) if order.put_or_call else 0)
        if width > 5 and bits[5] & 8:
            out.append(
                ord(order.instructions.attributed_quote[0])
                if order.instructions.attributed_quote
                else 0
            )
        if width > 8 and (byte := bits[8]):
            if byte & 2:
                write_text(out, order.instructions.target_party_id, 4, NULS)
            if byte & 4:
                write_u64_le(out, order.instructions.auction_id)
            if byte & 64:
                out.append(
                    ord(order.instructions.cross_type[0]) if order.instructions.cross_type else 0
                )
            if byte & 128:
                out.append(
                    ord(order.instructions.cross_prioritization[0])
                    if order.instructions.cross_prioritization
                    else 0
                )
        if width > 9 and (byte := bits[9]):
            if byte & 1:
                write_text(out, order.instructions.cross_id, 20, NULS)
            if byte & 8:
                write_text(out, order.instructions.routing_firm_id, 4, NULS)
        if width > 14 and bits[14] & 2:
            write_text(out, order.instructions.equity_party_id, 4, NULS)
        if width > 15 and (byte := bits[15]):
            if byte & 1:
                write_text(out, order.instructions.frequent_trader_id, 6, NULS)
            if byte & 8:
                out.append(
                    ord(order.instructions.compression[0]) if order.instructions.compression else 0
                )
        if width > 17 and bits[17] & 2:
            write_text(out, order.instructions.cross_initiator, 4, NULS)
        if width > 18 and bits[18] & 4:
            write_text(out, order.instructions.cross_on_behalf_of_id, 4, NULS)
        patch_u16(out, start + 2, len(out) - start - 2)

    def new_complex_instrument_accepted(
        self,
        *,
        matching_unit: int = 0,
        sequence_number: int = 0,
        transaction_time: int = 0,
        cl_ord_id: str = "",
        symbol: str = "",
        no_of_securities: int = 0,
        legs: tuple[ReportedLeg, ...] = (),
        revised_legs: str = "",
    ) -> None:
        out = self.begin("New Complex Instrument Accepted")
        bits = self.bitfields.get(0x4D, b"")
        width = len(bits)
        start = len(out)
        out.write(b"\xba\xba\x00\x00M")
        out.append(matching_unit)
        write_u32_le(out, sequence_number)
        write_u64_le(out, transaction_time)
        write_text(out, cl_ord_id, 20, NULS)
        write_text(out, symbol, 8, NULS)
        out.append(ord(revised_legs[0]) if revised_legs else 0)
        write_u32_le(out, no_of_securities)
        out.write(b"\x00")
        out.append(width)
        out.write(bits)
        out.append(len(legs))
        for leg in legs:
            write_text(out, leg.symbol, 8, NULS)
            if width > 13 and (byte := bits[13]):
                if byte & 1:
                    write_text(out, leg.cfi_code, 6, NULS)
                if byte & 2:
                    write_u32_le(out, leg.maturity_date)
                if byte & 4:
                    write_i64_le(out, leg.strike_price)
            write_u32_le(out, leg.ratio_qty)
            out.append(ord(leg.side[0]) if leg.side else 0)
        patch_u16(out, start + 2, len(out) - start - 2)

    def new_complex_instrument_rejected(
        self,
        *,
        transaction_time: int = 0,
        cl_ord_id: str = "",
        no_of_securities: int = 0,
        reject_reason: str = "",
        text: str = "",
    ) -> None:
        out = self.begin("New Complex Instrument Rejected")
        bits = self.bitfields.get(0x4E, b"")
        width = len(bits)
        start = len(out)
        out.write(b"\xba\xba\x00\x00N\x00\x00\x00\x00\x00")
        write_u64_le(out, transaction_time)
        write_text(out, cl_ord_id, 20, NULS)
        out.append(ord(reject_reason[0]) if reject_reason else 0)
        write_text(out, text, 60, NULS)
        write_u32_le(out, no_of_securities)
        out.write(b"\x00")
        out.append(width)
        out.write(bits)
        patch_u16(out, start + 2, len(out) - start - 2)

    def quote_update_acknowledgment(
        self,
        *,
        transaction_time: int = 0,
        quote_update_id: str = "",
        request_received_time: int = 0,
        quotes: tuple[QuoteResult, ...] = (),
        reject_reason: str = "",
    ) -> None:
        out = self.begin("Quote Update Acknowledgment")
        start = len(out)
        out.write(b"\xba\xba\x00\x00Q\x00\x00\x00\x00\x00")
        write_u64_le(out, transaction_time)
        write_text(out, quote_update_id, 16, NULS)
        out.append(ord(reject_reason[0]) if reject_reason else 0)
        out.write(b"\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00")
        out.append(len(quotes))
        for quote in quotes:
            write_u64_le(out, quote.order_id)
            out.append(ord(quote.quote_result[0]) if quote.quote_result else 0)
            out.append(
                ord(quote.sub_liquidity_indicator[0]) if quote.sub_liquidity_indicator else 0
            )
            out.append(ord(quote.subreason[0]) if quote.subreason else 0)
            out.write(b"\x00\x00\x00\x00\x00")
        patch_u16(out, start + 2, len(out) - start - 2)

    def quote_update_rejected(
        self, *, transaction_time: int = 0, quote_update_id: str = "", reject_reason: str = ""
    ) -> None:
        out = self.begin("Quote Update Rejected")
        out.write(b"\xba\xba2\x00X\x00\x00\x00\x00\x00")
        write_u64_le(out, transaction_time)
        write_text(out, quote_update_id, 16, NULS)
        out.append(ord(reject_reason[0]) if reject_reason else 0)
        out.write(b"\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00")

    def quote_cancelled(
        self,
        order: OrderFields,
        *,
        transaction_time: int = 0,
        quote_update_id: str = "",
        order_id: int = 0,
        cancel_reason: str = "",
        subreason: str = "",
    ) -> None:
        out = self.begin("Quote Cancelled")
        out.write(b"\xba\xba0\x00S\x00\x00\x00\x00\x00")
        write_u64_le(out, transaction_time)
        write_text(out, quote_update_id, 16, NULS)
        write_u64_le(out, order_id)
        write_text(out, order.symbol, 6, NULS)
        out.append(ord(order.side[0]) if order.side else 0)
        out.append(ord(cancel_reason[0]) if cancel_reason else 0)

    def quote_execution(
        self,
        order: OrderFields,
        *,
        matching_unit: int = 0,
        sequence_number: int = 0,
        transaction_time: int = 0,
        quote_update_id: str = "",
        order_id: int = 0,
        exec_id: int = 0,
        last_shares: int = 0,
        last_px: int = 0,
        leaves_qty: int = 0,
        contra_trader: str = "",
        contra_capacity: str = "",
        base_liquidity_indicator: str = "",
        sub_liquidity_indicator: str = "",
        fee_code: str = "",
        marketing_fee_code: str = "",
        trade_date: int = 0,
    ) -> None:
        out = self.begin("Quote Execution")
        out.write(b"\xba\xbaV\x00T")
        out.append(matching_unit)
        write_u32_le(out, sequence_number)
        write_u64_le(out, transaction_time)
        write_text(out, quote_update_id, 16, NULS)
        write_u64_le(out, order_id)
        write_u64_le(out, exec_id)
        write_text(out, order.symbol, 6, NULS)
        write_text(out, order.instructions.clearing_firm, 4, NULS)
        write_u32_le(out, last_shares)
        write_i64_le(out, last_px)
        write_u32_le(out, leaves_qty)
        write_text(out, contra_trader, 4, NULS)
        out.append(ord(contra_capacity[0]) if contra_capacity else 0)
        out.append(ord(order.side[0]) if order.side else 0)
        out.append(ord(base_liquidity_indicator[0]) if base_liquidity_indicator else 0)
        out.append(ord(sub_liquidity_indicator[0]) if sub_liquidity_indicator else 0)
        write_text(out, fee_code, 2, NULS)
        write_text(out, marketing_fee_code, 2, NULS)

    def quote_restated(
        self,
        order: OrderFields,
        *,
        matching_unit: int = 0,
        sequence_number: int = 0,
        transaction_time: int = 0,
        quote_update_id: str = "",
        order_id: int = 0,
        leaves_qty: int = 0,
        working_price: int = 0,
        restatement_reason: str = "",
    ) -> None:
        out = self.begin("Quote Restated")
        out.write(b"\xba\xba<\x00R")
        out.append(matching_unit)
        write_u32_le(out, sequence_number)
        write_u64_le(out, transaction_time)
        write_text(out, quote_update_id, 16, NULS)
        write_u64_le(out, order_id)
        write_u32_le(out, leaves_qty)
        write_i64_le(out, working_price)
        write_text(out, order.symbol, 6, NULS)
        out.append(ord(order.side[0]) if order.side else 0)
        out.append(ord(restatement_reason[0]) if restatement_reason else 0)

    def reset_risk_acknowledgment(
        self,
        *,
        risk_status_id: str = "",
        risk_reset_result: str = "",
        request_received_time: int = 0,
    ) -> None:
        out = self.begin("Reset Risk Acknowledgment")
        out.write(b"\xba\xba\x19\x00W\x00\x00\x00\x00\x00")
        write_text(out, risk_status_id, 16, NULS)
        out.append(ord(risk_reset_result[0]) if risk_reset_result else 0)

    def mass_cancel_acknowledgment(
        self,
        *,
        transaction_time: int = 0,
        mass_cancel_id: str = "",
        cancelled_order_count: int = 0,
        request_received_time: int = 0,
        source_matching_unit: int = 0,
    ) -> None:
        out = self.begin("Mass Cancel Acknowledgment")
        out.write(b"\xba\xba)\x006\x00\x00\x00\x00\x00")
        write_u64_le(out, transaction_time)
        write_text(out, mass_cancel_id, 20, NULS)
        write_u32_le(out, cancelled_order_count)
        out.write(b"\x00")

    def mass_cancel_rejected(
        self,
        order: OrderFields,
        *,
        transaction_time: int = 0,
        mass_cancel_id: str = "",
        reject_reason: str = "",
        text: str = "",
        corrected_size: int = 0,
        marketing_fee_code: str = "",
        cross_exclusion_indicator: str = "",
    ) -> None:
        out = self.begin("Mass Cancel Rejected")
        bits = self.bitfields.get(0x2B, b"")
        width = len(bits)
        start = len(out)
        out.write(b"\xba\xba\x00\x00+\x00\x00\x00\x00\x00")
        write_u64_le(out, transaction_time)
        write_text(out, order.cl_ord_id, 20, NULS)
        out.append(ord(reject_reason[0]) if reject_reason else 0)
        write_text(out, text, 60, NULS)
        out.write(b"\x00")
        out.append(width)
        out.write(bits)
        if width > 0 and (byte := bits[0]):
            if byte & 1:
                out.append(ord(order.side[0]) if order.side else 0)
            if byte & 4:
                write_i64_le(out, order.price)
            if byte & 8:
                out.append(
                    ord(order.instructions.exec_inst[0]) if order.instructions.exec_inst else 0
                )
            if byte & 16:
                out.append(ord(order.ord_type[0]) if order.ord_type else 0)
            if byte & 32:
                out.append(ord(order.time_in_force[0]) if order.time_in_force else 0)
            if byte & 64:
                write_u32_le(out, order.instructions.min_qty)
            if byte & 128:
                out.append(order.instructions.max_remove_pct or 0)
        if width > 1 and (byte := bits[1]):
            if byte & 1:
                write_text(out, order.symbol, 8, NULS)
            if byte & 64:
                out.append(
                    ord(order.instructions.capacity[0]) if order.instructions.capacity else 0
                )
        if width > 3 and (byte := bits[3]):
            if byte & 1:
                write_u32_le(out, order.maturity_date)
            if byte & 2:
                write_i64_le(out, order.strike_price)
            if byte & 4:
                out.append(ord(order.put_or_call[0]) if order.put_or_call else 0)
            if byte & 8:
                out.append(
                    ord(order.instructions.open_close[0]) if order.instructions.open_close else 0
                )
            if byte & 32:
                write_u32_le(out, corrected_size)
        if width > 7 and (byte := bits[7]):
            if byte & 2:
                write_text(out, order.echo_text, 64, NULS)
            if byte & 4:
                write_i64_le(out, order.instructions.stop_px)
        if width > 8 and (byte := bits[8]):
            if byte & 1:
                write_text(out, marketing_fee_code, 2, NULS)
            if byte & 2:
                write_text(out, order.instructions.target_party_id, 4, NULS)
            if byte & 4:
                write_u64_le(out, order.instructions.auction_id)
            if byte & 32:
                write_u32_le(out, order.instructions.cmta_number)
        if width > 9 and (byte := bits[9]):
            if byte & 1:
                write_text(out, order.instructions.cross_id, 20, NULS)
            if byte & 2:
                write_u32_le(out, order.instructions.alloc_qty)
            if byte & 4:
                write_text(out, order.instructions.give_up_firm_id, 4, NULS)
            if byte & 8:
                write_text(out, order.instructions.routing_firm_id, 4, NULS)
            if byte & 32:
                out.append(ord(cross_exclusion_indicator[0]) if cross_exclusion_indicator else 0)
        if width > 11 and bits[11] & 128:
            write_text(out, order.clearing_optional_data, 16, NULS)
        if width > 14 and bits[14] & 8:
            write_text(out, mass_cancel_id, 20, NULS)
        if width > 18 and bits[18] & 64:
            out.append(
                ord(order.instructions.stop_px_type[0]) if order.instructions.stop_px_type else 0
            )
        patch_u16(out, start + 2, len(out) - start - 2)

    def purge_acknowledgment(
        self,
        *,
        transaction_time: int = 0,
        mass_cancel_id: str = "",
        cancelled_order_count: int = 0,
        source_matching_unit: int = 0,
        request_received_time: int = 0,
    ) -> None:
        out = self.begin("Purge Acknowledgment")
        out.write(b"\xba\xba)\x006\x00\x00\x00\x00\x00")
        write_u64_le(out, transaction_time)
        write_text(out, mass_cancel_id, 20, NULS)
        write_u32_le(out, cancelled_order_count)
        out.write(b"\x00")

    def purge_rejected(
        self,
        *,
        transaction_time: int = 0,
        mass_cancel_id: str = "",
        reject_reason: str = "",
        text: str = "",
    ) -> None:
        out = self.begin("Purge Rejected")
        bits = self.bitfields.get(0x48, b"")
        width = len(bits)
        start = len(out)
        out.write(b"\xba\xba\x00\x00H\x00\x00\x00\x00\x00")
        write_u64_le(out, transaction_time)
        out.append(ord(reject_reason[0]) if reject_reason else 0)
        write_text(out, text, 60, NULS)
        out.write(b"\x00")
        out.append(width)
        out.write(bits)
        if width > 14 and bits[14] & 8:
            write_text(out, mass_cancel_id, 20, NULS)
        patch_u16(out, start + 2, len(out) - start - 2)


class LaterV2Writer(V2Writer):
    def quote_cancelled(
        self,
        order: OrderFields,
        *,
        transaction_time: int = 0,
        quote_update_id: str = "",
        order_id: int = 0,
        cancel_reason: str = "",
        subreason: str = "",
    ) -> None:
        out = self.begin("Quote Cancelled")
        out.write(b"\xba\xba1\x00S\x00\x00\x00\x00\x00")
        write_u64_le(out, transaction_time)
        write_text(out, quote_update_id, 16, NULS)
        write_u64_le(out, order_id)
        write_text(out, order.symbol, 6, NULS)
        out.append(ord(order.side[0]) if order.side else 0)
        out.append(ord(cancel_reason[0]) if cancel_reason else 0)
        out.append(ord(subreason[0]) if subreason else 0)

    def mass_cancel_acknowledgment(
        self,
        *,
        transaction_time: int = 0,
        mass_cancel_id: str = "",
        cancelled_order_count: int = 0,
        request_received_time: int = 0,
        source_matching_unit: int = 0,
    ) -> None:
        out = self.begin("Mass Cancel Acknowledgment")
        out.write(b"\xba\xba*\x006\x00\x00\x00\x00\x00")
        write_u64_le(out, transaction_time)
        write_text(out, mass_cancel_id, 20, NULS)
        write_u32_le(out, cancelled_order_count)
        out.write(b"\x00")
        out.append(source_matching_unit)

    def purge_acknowledgment(
        self,
        *,
        transaction_time: int = 0,
        mass_cancel_id: str = "",
        cancelled_order_count: int = 0,
        source_matching_unit: int = 0,
        request_received_time: int = 0,
    ) -> None:
        out = self.begin("Purge Acknowledgment")
        out.write(b"\xba\xba*\x006\x00\x00\x00\x00\x00")
        write_u64_le(out, transaction_time)
        write_text(out, mass_cancel_id, 20, NULS)
        write_u32_le(out, cancelled_order_count)
        out.write(b"\x00")
        out.append(source_matching_unit)

    def purge_notification(
        self,
        *,
        transaction_time: int = 0,
        mass_cancel_id: str = "",
        cancelled_order_count: int = 0,
        source_matching_unit: int = 0,
        clearing_firm: str = "",
        risk_root: str = "",
        mass_cancel_lockout: str = "",
    ) -> None:
        out = self.begin("Purge Notification")
        bits = self.bitfields.get(0x63, b"")
        width = len(bits)
        start = len(out)
        out.write(b"\xba\xba\x00\x00c\x00\x00\x00\x00\x00")
        write_u64_le(out, transaction_time)
        write_text(out, mass_cancel_id, 20, NULS)
        write_u32_le(out, cancelled_order_count)
        out.append(source_matching_unit)
        write_text(out, clearing_firm, 4, NULS)
        write_text(out, risk_root, 6, NULS)
        out.append(ord(mass_cancel_lockout[0]) if mass_cancel_lockout else 0)
        out.write(b"\x00")
        out.append(width)
        out.write(bits)
        patch_u16(out, start + 2, len(out) - start - 2)

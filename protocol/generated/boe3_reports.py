"""Writes BOE v3. Generated: do not edit."""

from typing import Final

from librt.strings import write_i64_le, write_u32_le, write_u64_le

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
    "Login Response": 501,
    "Replay Complete": 502,
    "Logout Response": 503,
    "Server Heartbeat": 504,
    "Order Acknowledgment": 2501,
    "Order Rejected": 2503,
    "Order Modified": 2507,
    "Modify Rejected": 2508,
    "Order Restated": 2509,
    "Carried Restatement": 2510,
    "Done For Day": 2511,
    "Order Cancelled": 2512,
    "Cancel Rejected": 2514,
    "Order Execution": 2515,
    "Trade Cancel or Correct": 2516,
    "Cross Order Acknowledgment": 2502,
    "Cross Order Rejected": 2504,
    "Cross Order Cancelled": 2513,
    "New Complex Instrument Accepted": 2505,
    "New Complex Instrument Rejected": 2506,
    "Quote Update Acknowledgment": 2517,
    "Quote Update Rejected": 2518,
    "Quote Cancelled": 2519,
    "Quote Execution": 2520,
    "Quote Restated": 2521,
    "Reset Risk Acknowledgment": 2522,
    "Mass Cancel Acknowledgment": 2523,
    "Mass Cancel Rejected": 2524,
    "Purge Acknowledgment": 2525,
    "Purge Rejected": 2526,
    "Purge Notification": 2527,
}
"""Each message's type, by its name in v3."""


class V3Writer(Writer):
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
        out.write(b"\xb0\xe3\x00\x00\xf5\x01\x00\x00\x00\x00\x00\x00")
        out.append(ord(login_response_status[0]) if login_response_status else 0)
        write_text(out, login_response_text, 60, NULS)
        write_u32_le(out, last_received_sequence_number)
        out.append(len(units))
        for unit in units:
            out.append(unit.unit_number)
            write_u32_le(out, unit.unit_sequence)
        patch_u16(out, start + 2, len(out) - start - 2)

    def replay_complete(self) -> None:
        out = self.begin("Replay Complete")
        out.write(b"\xb0\xe3\n\x00\xf6\x01\x00\x00\x00\x00\x00\x00")

    def logout_response(
        self,
        *,
        logout_reason: str = "",
        logout_reason_text: str = "",
        last_received_sequence_number: int = 0,
        units: tuple[Unit, ...] = (),
    ) -> None:
        out = self.begin("Logout Response")
        out.write(b"\xb0\xe3G\x00\xf7\x01\x00\x00\x00\x00\x00\x00")
        out.append(ord(logout_reason[0]) if logout_reason else 0)
        write_text(out, logout_reason_text, 60, NULS)

    def server_heartbeat(self) -> None:
        out = self.begin("Server Heartbeat")
        out.write(b"\xb0\xe3\n\x00\xf8\x01\x00\x00\x00\x00\x00\x00")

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
        out.write(b"\xb0\xe3g\x00\xc5\t")
        out.append(matching_unit)
        out.write(b"\x00")
        write_u32_le(out, sequence_number)
        out.write(b"\x00\x00")
        write_u64_le(out, transaction_time)
        write_text(out, order.cl_ord_id, 20, NULS)
        write_u64_le(out, order_id)
        out.append(ord(order.side[0]) if order.side else 0)
        write_i64_le(out, order.price)
        write_text(out, order.symbol, 8, NULS)
        write_text(out, order.instructions.clearing_firm, 4, NULS)
        write_u32_le(out, leaves_qty)
        write_i64_le(out, display_price)
        write_i64_le(out, working_price)
        out.append(ord(base_liquidity_indicator[0]) if base_liquidity_indicator else 0)
        out.append(ord(sub_liquidity_indicator[0]) if sub_liquidity_indicator else 0)
        write_text(out, order.instructions.routing_firm_id, 4, NULS)
        write_u64_le(out, request_received_time)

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
        out.write(b"\xb0\xe3m\x00\xc7\t\x00\x00\x00\x00\x00\x00\x00\x00")
        write_u64_le(out, transaction_time)
        write_text(out, order.cl_ord_id, 20, NULS)
        write_text(out, order.instructions.clearing_firm, 4, NULS)
        write_text(out, order.instructions.routing_firm_id, 4, NULS)
        out.append(ord(reject_reason[0]) if reject_reason else 0)
        write_text(out, text, 60, NULS)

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
        out.write(b"\xb0\xe3\x92\x00\xcb\t")
        out.append(matching_unit)
        out.write(b"\x00")
        write_u32_le(out, sequence_number)
        out.write(b"\x00\x00")
        write_u64_le(out, transaction_time)
        write_text(out, order.cl_ord_id, 20, NULS)
        write_text(out, order.orig_cl_ord_id, 20, NULS)
        write_u64_le(out, order_id)
        write_text(out, order.instructions.clearing_firm, 4, NULS)
        write_text(out, order.instructions.routing_firm_id, 4, NULS)
        write_text(out, order.symbol, 8, NULS)
        write_u32_le(out, order.order_qty)
        write_i64_le(out, order.price)
        out.append(ord(order.ord_type[0]) if order.ord_type else 0)
        write_u32_le(out, order.instructions.max_floor)
        write_i64_le(out, order.instructions.stop_px)
        write_u32_le(out, leaves_qty)
        write_i64_le(out, display_price)
        write_i64_le(out, working_price)
        out.append(ord(base_liquidity_indicator[0]) if base_liquidity_indicator else 0)
        write_u64_le(out, secondary_order_id)
        write_u64_le(out, request_received_time)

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
        out.write(b"\xb0\xe3\x81\x00\xcc\t\x00\x00\x00\x00\x00\x00\x00\x00")
        write_u64_le(out, transaction_time)
        write_text(out, order.cl_ord_id, 20, NULS)
        write_text(out, order.instructions.clearing_firm, 4, NULS)
        write_text(out, order.instructions.routing_firm_id, 4, NULS)
        write_text(out, order.orig_cl_ord_id, 20, NULS)
        out.append(ord(reject_reason[0]) if reject_reason else 0)
        write_text(out, text, 60, NULS)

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
        out.write(b"\xb0\xe3v\x00\xcd\t")
        out.append(matching_unit)
        out.write(b"\x00")
        write_u32_le(out, sequence_number)
        out.write(b"\x00\x00")
        write_u64_le(out, transaction_time)
        write_text(out, order.cl_ord_id, 20, NULS)
        write_u64_le(out, order_id)
        write_text(out, order.instructions.clearing_firm, 4, NULS)
        write_text(out, order.instructions.routing_firm_id, 4, NULS)
        write_text(out, order.symbol, 8, NULS)
        out.append(ord(restatement_reason[0]) if restatement_reason else 0)
        write_u32_le(out, order.order_qty)
        write_i64_le(out, order.price)
        write_u32_le(out, leaves_qty)
        write_i64_le(out, display_price)
        write_i64_le(out, working_price)
        out.append(ord(base_liquidity_indicator[0]) if base_liquidity_indicator else 0)
        write_u64_le(out, secondary_order_id)
        write_u32_le(out, last_shares)
        write_i64_le(out, last_px)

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
        out.write(b"\xb0\xe3\xfa\x00\xce\t\x00\x00\x00\x00\x00\x00\x00\x00")
        write_u64_le(out, transaction_time)
        write_text(out, order.cl_ord_id, 20, NULS)
        write_u64_le(out, order_id)
        out.append(ord(order.side[0]) if order.side else 0)
        write_i64_le(out, order.price)
        out.append(ord(order.instructions.exec_inst[0]) if order.instructions.exec_inst else 0)
        out.append(ord(order.ord_type[0]) if order.ord_type else 0)
        out.append(ord(order.time_in_force[0]) if order.time_in_force else 0)
        write_u32_le(out, order.instructions.min_qty)
        write_text(out, order.symbol, 8, NULS)
        out.append(ord(order.instructions.capacity[0]) if order.instructions.capacity else 0)
        write_text(out, order.account, 16, NULS)
        write_text(out, order.instructions.clearing_firm, 4, NULS)
        write_text(out, order.instructions.clearing_account, 4, NULS)
        out.append(
            ord(order.instructions.display_indicator[0])
            if order.instructions.display_indicator
            else 0
        )
        write_u32_le(out, order.instructions.max_floor)
        write_u32_le(out, order.order_qty)
        write_text(out, order.instructions.prevent_match, 3, NULS)
        write_u32_le(out, order.maturity_date)
        write_i64_le(out, order.strike_price)
        out.append(ord(order.put_or_call[0]) if order.put_or_call else 0)
        out.append(ord(order.instructions.open_close[0]) if order.instructions.open_close else 0)
        write_u32_le(out, leaves_qty)
        write_i64_le(out, display_price)
        write_i64_le(out, working_price)
        write_u64_le(out, order.instructions.expire_time)
        out.append(
            ord(order.instructions.attributed_quote[0])
            if order.instructions.attributed_quote
            else 0
        )
        write_i64_le(out, order.instructions.stop_px)
        write_text(out, order.instructions.routing_inst, 4, NULS)
        write_text(out, order.instructions.rout_strategy, 6, NULS)
        write_text(out, order.instructions.route_delivery_method, 3, NULS)
        out.append(
            ord(order.instructions.ex_destination[0]) if order.instructions.ex_destination else 0
        )
        write_text(out, order.instructions.target_party_id, 4, NULS)
        write_u64_le(out, order.instructions.auction_id)
        write_u32_le(out, order.instructions.cmta_number)
        write_text(out, order.instructions.routing_firm_id, 4, NULS)
        write_text(out, order.clearing_optional_data, 16, NULS)
        write_u32_le(out, cum_qty)
        write_i64_le(out, order.instructions.drill_thru_protection or 0)
        write_text(out, order.instructions.equity_party_id, 4, NULS)
        write_text(out, order.instructions.client_id_attr, 4, NULS)
        write_text(out, order.instructions.frequent_trader_id, 6, NULS)
        out.append(
            ord(order.instructions.session_eligibility[0])
            if order.instructions.session_eligibility
            else 0
        )
        out.append(ord(order.instructions.combo_order[0]) if order.instructions.combo_order else 0)
        out.append(ord(order.instructions.compression[0]) if order.instructions.compression else 0)
        write_text(out, order.instructions.floor_destination, 4, NULS)
        out.append(
            ord(order.instructions.floor_routing_inst[0])
            if order.instructions.floor_routing_inst
            else 0
        )
        write_text(out, order.instructions.order_origin, 3, NULS)
        out.append(ord(order.instructions.price_type[0]) if order.instructions.price_type else 0)
        out.append(ord(order.instructions.strategy_id[0]) if order.instructions.strategy_id else 0)
        out.append(ord(order.instructions.held[0]) if order.instructions.held else 0)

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
        out.write(b"\xb0\xe38\x00\xcf\t\x00\x00\x00\x00\x00\x00\x00\x00")
        write_u64_le(out, transaction_time)
        write_text(out, order.cl_ord_id, 20, NULS)
        write_text(out, order.instructions.clearing_firm, 4, NULS)
        write_text(out, order.instructions.routing_firm_id, 4, NULS)
        write_text(out, order.symbol, 8, NULS)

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
        out.write(b"\xb0\xe3B\x00\xd0\t")
        out.append(matching_unit)
        out.write(b"\x00")
        write_u32_le(out, sequence_number)
        out.write(b"\x00\x00")
        write_u64_le(out, transaction_time)
        write_text(out, order.cl_ord_id, 20, NULS)
        out.append(ord(cancel_reason[0]) if cancel_reason else 0)
        out.append(ord(subreason[0]) if subreason else 0)
        write_text(out, order.instructions.clearing_firm, 4, NULS)
        write_text(out, order.instructions.routing_firm_id, 4, NULS)
        write_text(out, order.symbol, 8, NULS)
        write_u64_le(out, request_received_time)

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
        out.write(b"\xb0\xe3m\x00\xd2\t\x00\x00\x00\x00\x00\x00\x00\x00")
        write_u64_le(out, transaction_time)
        write_text(out, order.cl_ord_id, 20, NULS)
        write_text(out, order.instructions.clearing_firm, 4, NULS)
        write_text(out, order.instructions.routing_firm_id, 4, NULS)
        out.append(ord(reject_reason[0]) if reject_reason else 0)
        write_text(out, text, 60, NULS)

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
        out.write(b"\xb0\xe3~\x00\xd3\t")
        out.append(matching_unit)
        out.write(b"\x00")
        write_u32_le(out, sequence_number)
        out.write(b"\x00\x00")
        write_u64_le(out, transaction_time)
        write_text(out, order.cl_ord_id, 20, NULS)
        write_u64_le(out, exec_id)
        write_u32_le(out, last_shares)
        write_i64_le(out, last_px)
        write_u32_le(out, leaves_qty)
        out.append(ord(base_liquidity_indicator[0]) if base_liquidity_indicator else 0)
        out.append(ord(sub_liquidity_indicator[0]) if sub_liquidity_indicator else 0)
        write_text(out, contra_broker, 4, NULS)
        out.append(ord(order.side[0]) if order.side else 0)
        write_text(out, order.symbol, 8, NULS)
        write_text(out, contra_trader, 4, NULS)
        write_text(out, order.instructions.clearing_firm, 4, NULS)
        out.append(ord(contra_capacity[0]) if contra_capacity else 0)
        write_text(out, fee_code, 2, NULS)
        write_text(out, marketing_fee_code, 2, NULS)
        write_text(out, order.instructions.routing_firm_id, 4, NULS)
        out.append(ord(cross_exclusion_indicator[0]) if cross_exclusion_indicator else 0)
        write_u32_le(out, trade_date)
        out.append(ord(multileg_reporting_type[0]) if multileg_reporting_type else 0)
        write_u64_le(out, secondary_exec_id)
        out.append(ord(order.instructions.price_type[0]) if order.instructions.price_type else 0)
        out.append(ord(trade_through_alert_type[0]) if trade_through_alert_type else 0)
        out.append(ord(sender_location_id[0]) if sender_location_id else 0)
        write_text(out, floor_trader_acronym, 3, NULS)
        write_u64_le(out, floor_trade_time)
        out.append(ord(ex_destination[0]) if ex_destination else 0)
        out.append(ord(equity_ex_destination[0]) if equity_ex_destination else 0)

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
        out.write(b"\xb0\xe3\x84\x00\xd4\t")
        out.append(matching_unit)
        out.write(b"\x00")
        write_u32_le(out, sequence_number)
        out.write(b"\x00\x00")
        write_u64_le(out, transaction_time)
        write_text(out, order.cl_ord_id, 20, NULS)
        write_u64_le(out, order_id)
        write_u64_le(out, exec_ref_id)
        out.append(ord(order.side[0]) if order.side else 0)
        out.append(ord(base_liquidity_indicator[0]) if base_liquidity_indicator else 0)
        out.append(ord(sub_liquidity_indicator[0]) if sub_liquidity_indicator else 0)
        write_text(out, order.instructions.clearing_firm, 4, NULS)
        write_text(out, order.instructions.clearing_account, 4, NULS)
        write_u32_le(out, last_shares)
        write_i64_le(out, last_px)
        write_i64_le(out, corrected_price)
        write_u32_le(out, corrected_size)
        write_u64_le(out, orig_time)
        write_text(out, order.symbol, 8, NULS)
        write_u32_le(out, order.maturity_date)
        write_i64_le(out, order.strike_price)
        out.append(ord(order.put_or_call[0]) if order.put_or_call else 0)
        out.append(ord(order.instructions.capacity[0]) if order.instructions.capacity else 0)
        out.append(ord(open_close[0]) if open_close else 0)
        write_text(out, marketing_fee_code, 2, NULS)
        write_text(out, order.instructions.target_party_id, 4, NULS)
        write_u32_le(out, order.instructions.cmta_number)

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
        start = len(out)
        out.write(b"\xb0\xe3\x00\x00\xc6\t")
        out.append(matching_unit)
        out.write(b"\x00")
        write_u32_le(out, sequence_number)
        out.write(b"\x00\x00")
        write_u64_le(out, transaction_time)
        write_text(out, order.instructions.cross_id, 20, NULS)
        write_u64_le(out, auction_id)
        write_i64_le(out, order.price)
        write_text(out, order.symbol, 8, NULS)
        write_u32_le(out, order.order_qty)
        write_text(out, order.instructions.routing_firm_id, 4, NULS)
        write_u64_le(out, request_received_time)
        out.append(len(groups))
        for group in groups:
            write_text(out, group.order.cl_ord_id, 20, NULS)
            write_u64_le(out, group.order_id)
            out.append(ord(group.order.side[0]) if group.order.side else 0)
            write_u32_le(out, group.order.instructions.alloc_qty)
            write_text(out, group.order.instructions.give_up_firm_id, 4, NULS)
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
        out.write(b"\xb0\xe3i\x00\xc8\t\x00\x00\x00\x00\x00\x00\x00\x00")
        write_u64_le(out, transaction_time)
        write_text(out, order.instructions.cross_id, 20, NULS)
        write_text(out, order.instructions.routing_firm_id, 4, NULS)
        out.append(ord(reject_reason[0]) if reject_reason else 0)
        write_text(out, text, 60, NULS)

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
        start = len(out)
        out.write(b"\xb0\xe3\x00\x00\xd1\t")
        out.append(matching_unit)
        out.write(b"\x00")
        write_u32_le(out, sequence_number)
        out.write(b"\x00\x00")
        write_u64_le(out, transaction_time)
        write_text(out, order.instructions.cross_id, 20, NULS)
        write_text(out, order.instructions.routing_firm_id, 4, NULS)
        out.append(ord(cancel_reason[0]) if cancel_reason else 0)
        out.append(len(groups))
        for group in groups:
            write_text(out, group.order.cl_ord_id, 20, NULS)
            write_text(out, group.order.instructions.give_up_firm_id, 4, NULS)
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
        start = len(out)
        out.write(b"\xb0\xe3\x00\x00\xc9\t")
        out.append(matching_unit)
        out.write(b"\x00")
        write_u32_le(out, sequence_number)
        out.write(b"\x00\x00")
        write_u64_le(out, transaction_time)
        write_text(out, cl_ord_id, 20, NULS)
        write_text(out, symbol, 8, NULS)
        write_u32_le(out, no_of_securities)
        out.append(len(legs))
        for leg in legs:
            write_text(out, leg.symbol, 8, NULS)
            write_u32_le(out, leg.maturity_date)
            write_i64_le(out, leg.strike_price)
            write_text(out, leg.cfi_code, 2, NULS)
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
        out.write(b"\xb0\xe3i\x00\xca\t\x00\x00\x00\x00\x00\x00\x00\x00")
        write_u64_le(out, transaction_time)
        write_text(out, cl_ord_id, 20, NULS)
        write_u32_le(out, no_of_securities)
        out.append(ord(reject_reason[0]) if reject_reason else 0)
        write_text(out, text, 60, NULS)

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
        out.write(b"\xb0\xe3\x00\x00\xd5\t\x00\x00\x00\x00\x00\x00\x00\x00")
        write_u64_le(out, transaction_time)
        write_text(out, quote_update_id, 16, NULS)
        write_u64_le(out, request_received_time)
        out.append(len(quotes))
        for quote in quotes:
            write_u64_le(out, quote.order_id)
            out.append(ord(quote.quote_result[0]) if quote.quote_result else 0)
            out.append(
                ord(quote.sub_liquidity_indicator[0]) if quote.sub_liquidity_indicator else 0
            )
            out.append(ord(quote.subreason[0]) if quote.subreason else 0)
        patch_u16(out, start + 2, len(out) - start - 2)

    def quote_update_rejected(
        self, *, transaction_time: int = 0, quote_update_id: str = "", reject_reason: str = ""
    ) -> None:
        out = self.begin("Quote Update Rejected")
        out.write(b"\xb0\xe3%\x00\xd6\t\x00\x00\x00\x00\x00\x00\x00\x00")
        write_u64_le(out, transaction_time)
        write_text(out, quote_update_id, 16, NULS)
        out.append(ord(reject_reason[0]) if reject_reason else 0)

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
        out.write(b"\xb0\xe35\x00\xd7\t\x00\x00\x00\x00\x00\x00\x00\x00")
        write_u64_le(out, transaction_time)
        write_text(out, quote_update_id, 16, NULS)
        write_u64_le(out, order_id)
        write_text(out, order.symbol, 6, NULS)
        out.append(ord(order.side[0]) if order.side else 0)
        out.append(ord(cancel_reason[0]) if cancel_reason else 0)
        out.append(ord(subreason[0]) if subreason else 0)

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
        out.write(b"\xb0\xe3^\x00\xd8\t")
        out.append(matching_unit)
        out.write(b"\x00")
        write_u32_le(out, sequence_number)
        out.write(b"\x00\x00")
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
        write_u32_le(out, trade_date)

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
        out.write(b"\xb0\xe3@\x00\xd9\t")
        out.append(matching_unit)
        out.write(b"\x00")
        write_u32_le(out, sequence_number)
        out.write(b"\x00\x00")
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
        out.write(b"\xb0\xe3%\x00\xda\t\x00\x00\x00\x00\x00\x00\x00\x00")
        write_text(out, risk_status_id, 16, NULS)
        out.append(ord(risk_reset_result[0]) if risk_reset_result else 0)
        write_u64_le(out, request_received_time)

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
        out.write(b"\xb0\xe34\x00\xdb\t\x00\x00\x00\x00\x00\x00\x00\x00")
        write_u64_le(out, transaction_time)
        write_text(out, mass_cancel_id, 20, NULS)
        write_u32_le(out, cancelled_order_count)
        write_u64_le(out, request_received_time)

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
        out.write(b"\xb0\xe3e\x00\xdc\t\x00\x00\x00\x00\x00\x00\x00\x00")
        write_u64_le(out, transaction_time)
        write_text(out, mass_cancel_id, 20, NULS)
        out.append(ord(reject_reason[0]) if reject_reason else 0)
        write_text(out, text, 60, NULS)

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
        out.write(b"\xb0\xe35\x00\xdd\t\x00\x00\x00\x00\x00\x00\x00\x00")
        write_u64_le(out, transaction_time)
        write_text(out, mass_cancel_id, 20, NULS)
        write_u32_le(out, cancelled_order_count)
        out.append(source_matching_unit)
        write_u64_le(out, request_received_time)

    def purge_rejected(
        self,
        *,
        transaction_time: int = 0,
        mass_cancel_id: str = "",
        reject_reason: str = "",
        text: str = "",
    ) -> None:
        out = self.begin("Purge Rejected")
        out.write(b"\xb0\xe3e\x00\xde\t\x00\x00\x00\x00\x00\x00\x00\x00")
        write_u64_le(out, transaction_time)
        write_text(out, mass_cancel_id, 20, NULS)
        out.append(ord(reject_reason[0]) if reject_reason else 0)
        write_text(out, text, 60, NULS)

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
        out.write(b"\xb0\xe38\x00\xdf\t\x00\x00\x00\x00\x00\x00\x00\x00")
        write_u64_le(out, transaction_time)
        write_text(out, mass_cancel_id, 20, NULS)
        write_u32_le(out, cancelled_order_count)
        out.append(source_matching_unit)
        write_text(out, clearing_firm, 4, NULS)
        write_text(out, risk_root, 6, NULS)
        out.append(ord(mass_cancel_lockout[0]) if mass_cancel_lockout else 0)

"""The BOE messages to a member, whatever their dialect. Generated: do not edit."""

from protocol.generated.records import (
    OrderFields,
    ParamGroup,
    QuoteResult,
    ReportedLeg,
    ReportedParty,
    Unit,
)
from protocol.wire import Output


class Writer(Output):
    """Writes BOE messages, which go by their names in v3.

    A method takes the fields of both dialects, and sends those that its own has.
    It does nothing if its dialect has no such message.
    """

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
        """Login Response."""

    def replay_complete(self) -> None:
        """Replay Complete."""

    def logout_response(
        self,
        *,
        logout_reason: str = "",
        logout_reason_text: str = "",
        last_received_sequence_number: int = 0,
        units: tuple[Unit, ...] = (),
    ) -> None:
        """Logout Response."""

    def server_heartbeat(self) -> None:
        """Server Heartbeat."""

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
        """Order Acknowledgment."""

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
        """Order Rejected."""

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
        """Order Modified."""

    def modify_rejected(
        self,
        order: OrderFields,
        *,
        transaction_time: int = 0,
        reject_reason: str = "",
        text: str = "",
        cross_exclusion_indicator: str = "",
    ) -> None:
        """Modify Rejected."""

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
        """Order Restated."""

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
        """Carried Restatement."""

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
        """Done For Day."""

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
        """Order Cancelled."""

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
        """Cancel Rejected."""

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
        """Order Execution."""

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
        """Trade Cancel or Correct."""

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
        """Cross Order Acknowledgment."""

    def cross_order_rejected(
        self,
        order: OrderFields,
        *,
        transaction_time: int = 0,
        reject_reason: str = "",
        text: str = "",
        subreason: str = "",
    ) -> None:
        """Cross Order Rejected."""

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
        """Cross Order Cancelled."""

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
        """New Complex Instrument Accepted."""

    def new_complex_instrument_rejected(
        self,
        *,
        transaction_time: int = 0,
        cl_ord_id: str = "",
        no_of_securities: int = 0,
        reject_reason: str = "",
        text: str = "",
    ) -> None:
        """New Complex Instrument Rejected."""

    def quote_update_acknowledgment(
        self,
        *,
        transaction_time: int = 0,
        quote_update_id: str = "",
        request_received_time: int = 0,
        quotes: tuple[QuoteResult, ...] = (),
        reject_reason: str = "",
    ) -> None:
        """Quote Update Acknowledgment."""

    def quote_update_rejected(
        self, *, transaction_time: int = 0, quote_update_id: str = "", reject_reason: str = ""
    ) -> None:
        """Quote Update Rejected."""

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
        """Quote Cancelled."""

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
        """Quote Execution."""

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
        """Quote Restated."""

    def reset_risk_acknowledgment(
        self,
        *,
        risk_status_id: str = "",
        risk_reset_result: str = "",
        request_received_time: int = 0,
    ) -> None:
        """Reset Risk Acknowledgment."""

    def mass_cancel_acknowledgment(
        self,
        *,
        transaction_time: int = 0,
        mass_cancel_id: str = "",
        cancelled_order_count: int = 0,
        request_received_time: int = 0,
        source_matching_unit: int = 0,
    ) -> None:
        """Mass Cancel Acknowledgment."""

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
        """Mass Cancel Rejected."""

    def purge_acknowledgment(
        self,
        *,
        transaction_time: int = 0,
        mass_cancel_id: str = "",
        cancelled_order_count: int = 0,
        source_matching_unit: int = 0,
        request_received_time: int = 0,
    ) -> None:
        """Purge Acknowledgment."""

    def purge_rejected(
        self,
        *,
        transaction_time: int = 0,
        mass_cancel_id: str = "",
        reject_reason: str = "",
        text: str = "",
    ) -> None:
        """Purge Rejected."""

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
        """Purge Notification."""

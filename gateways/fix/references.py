"""What only FIX says of an order, and wants back. It is kept where BOE keeps its EchoText."""

from exchange.model.tickets import Ticket


def written(sub_id: str, legs: list[str]) -> str:
    """None of them has a comma."""
    return ",".join([sub_id, *legs]).rstrip(",")


def sub_id_of(ticket: Ticket) -> str:
    return ticket.memo.echo_text.partition(",")[0]


def leg_reference(ticket: Ticket, leg: int) -> str:
    return "".join(ticket.memo.echo_text.split(",")[1 + leg : 2 + leg])

"""Requests that came in another protocol, and so have no frame to read their instructions from."""

from protocol.generated import requests
from protocol.generated.records import Instructions


class Order(requests.NewOrder):
    def __init__(self, given: Instructions) -> None:
        self.given = given

    def instructions(self) -> Instructions:
        return self.given.copy()


class ComplexOrder(requests.NewComplexOrder):
    def __init__(self, given: Instructions) -> None:
        self.given = given

    def instructions(self) -> Instructions:
        return self.given.copy()


class Cross(requests.NewOrderCross):
    def instructions(self) -> Instructions:
        given = Instructions()
        given.cross_id = self.cross_id
        return given

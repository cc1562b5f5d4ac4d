"""The other random requests: crosses, quotes, mass cancels, purges and risk resets."""

from tests.compare import values
from tests.compare.orders import SIDES, Orders
from tests.compare.venue import CENT, CLASSES, efids

_PARTY_EXTRAS = (
    "Account",
    "CMTANumber",
    "ClearingAccount",
    "ClearingOptionalData",
    "FrequentTraderID",
    "EquityPartyId",
    "EquityPartyID",
    "EquityLegShortSell",
    "LegPositionEffects",
    "LegPositionEffectsExt",
)


class Requests(Orders):
    def cross(self, member):
        random, series, side = self.random, self.series(member), self.random.choice([1, -1])
        request = self.start(member, "New Order Cross" + " Multileg" * self.chance(0.15))
        fields, is_qcc, are_customers = request.fields, self.chance(0.2), self.chance(0.2)
        sizes = [self.size(member) + 1000 * is_qcc for _ in range(random.choice([1, 1, 2, 3, 10]))]
        share, parties = random.choice([0, 0.5, 1]), []
        for sign, size in [(side, sum(sizes)), *((-side, each) for each in sizes)]:
            party = values.filled(random, request.message, share)
            party = {name: value for name, value in party.items() if name in _PARTY_EXTRAS}
            party |= {"Side": SIDES[sign], "AllocQty": size, "ClOrdID": self.identifier()}
            party["Capacity"] = "C" if are_customers else random.choice("CFFMUB")
            party["OpenClose"] = random.choice("OC")
            party["GiveUpFirmID"] = random.choice([*efids(member.firm), "GIVE" if parties else ""])
            parties.append(party)
        fields |= {"CrossID": self.identifier(), "CrossType": "12"[is_qcc], "Groups": parties}
        fields |= {"CrossPrioritization": SIDES[side], "OrderQty": sum(sizes)}
        fields |= {"Symbol": series.symbol, "Price": self.price(series.symbol, side, 1)}
        fields["Legs"] = self._positions("", "F")
        if fields.get("PreventMatch"):
            fields["PreventMatch"] = random.choice(["NF", "OF", "NM1", "OM", "BF"])
        if self.chance(0.05 if is_qcc else 0.5):
            limit = {"AutoMatchPrice": fields["Price"] - side * CENT * random.randint(0, 3)}
            matching = {"AutoMatch": random.choice("01234")} | limit
            fields |= random.choice([matching, matching, {"LastPriority": random.choice("01")}])
        if self.chance(0.15):
            fields["ExecInst"] = random.choice("ffffs")
        if self.chance(0.3):
            member.live[parties[0]["ClOrdID"]] = fields | parties[0]
        return self._by_osi(request, series)

    def quotes(self, member):
        last = member.habits.get("last quotes")
        if last and self.chance(0.35):
            request = self._requote(self._copy(last))
        else:
            request = self._habit(member, "quotes", self._quote_terms)
            root = self.series(member).root
            listed = [each for each in member.series if each.root == root or self.chance(0.01)]
            count = self.random.choice([1, 2, 2, 4, 6, 20])
            chosen = self.random.choices(listed, [each.weight for each in listed], k=count)
            request.fields["Quotes"] = [self._quote(member, request, e.symbol) for e in chosen]
        request.fields["QuoteUpdateID"] = self.identifier(16)
        member.habits["last quotes"] = self._copy(request)
        return request

    def _quote_terms(self, member):
        request = self.start(member, "Quote Update", "Quote Update (Short)")
        request.fields["Capacity"] = self.random.choice("MMMMMMMMNF")
        request.fields["PostingInstruction"] = self.random.choice("PRBBBN")
        request.fields["SizeModifier"] = "R" * self.chance(0.08)
        return request

    def _quote(self, member, request, symbol):
        side, shapes = self.random.choice([1, -1]), values.shapes(request.message)
        quote = {"Symbol" if member.is_v2 else "QuoteSymbol": symbol, "Side": SIDES[side]}
        quote["Price"] = self.price(symbol, side, -1) * self.chance(0.96)
        quote["OrderQty"] = values.fit(self.size(member), shapes["OrderQty"]) * self.chance(0.94)
        quote["OpenClose"] = self.random.choice("OOOOOOOCN")
        return quote | {"ScratchPad": self.random.randrange(2**16)}

    def _requote(self, request):
        """The same quotes again: as they were, smaller, or with one of their terms changed."""
        random, fields, shapes = self.random, request.fields, values.shapes(request.message)
        draw = random.random()
        if draw < 0.45:
            others = ["ClearingAccount", "CMTANumber", "CustomGroupID", "SessionEligibility"]
            name = random.choice(
                [e for e in ["Account"] * 3 + others + ["SendTime"] if e in shapes]
            )
            fields[name] = values.good(random, name, shapes[name])
        elif draw < 0.55:
            fields["PostingInstruction"] = random.choice("PRBN")
        elif draw < 0.75:
            for quote in fields["Quotes"]:
                quote["OrderQty"] -= quote["OrderQty"] // 2
        return request

    def mass_cancel(self, member):
        random, is_purge = self.random, member.port == "purge" and self.chance(0.97)
        own = "Cancel Order" if member.is_v2 else "Mass Cancel Order"
        names = ["Purge Orders", "Purge Orders V2"] if is_purge or self.chance(0.03) else [own]
        request = self.start(member, *names, share=random.choice([0, 0.4]))
        fields, by_firm = request.fields, random.choice("AFF")
        style = random.choice("MSBAAI" if is_purge and not member.is_v2 else "MMMSSSBBBAI")
        lockout = "L" if self.chance(0.25 if by_firm == "F" else 0.03) else "N"
        text = by_firm + style + lockout + random.choice("BSC") + random.choice("CPP")
        if member.is_v2 and self.chance(0.3):
            fields["MassCancel"] = random.choice("1234")
            fields["MassCancelLockout"] = "01"[lockout == "L"]
        else:
            fields["MassCancelInst"] = text[: random.choice([1, 2, 3, 4, 5, 5, 5])]
        if self.chance(0.2 if style == "M" else 0.95):
            fields["MassCancelID"] = self.identifier()
        if self.chance(0.9 if by_firm == "F" else 0.2):
            fields["ClearingFirm"] = random.choice(efids(member.firm))
        if self.chance(0.5):
            fields["RiskRoot"] = random.choice(list(CLASSES))
        if self.chance(0.05 if "RiskRoot" in fields else 0.5):
            fields["CustomGroupIDs"] = random.sample([1, 2, 3, 65_535], random.randint(1, 3))
        if self.chance(0.05 if "RiskRoot" in fields else 0.4):
            fields["TargetMatchingUnit"] = random.choice([1, 1, 2, 2, 3])
        if is_purge and self.chance(0.15):
            fields["MatchingUnit"] = member.settings.get("unit", 0)
        return request

    def reset(self, member):
        random, request = self.random, self.start(member, "Reset Risk")
        kinds = "".join(random.sample("SFCGTE", random.choice([1, 1, 2, 3, 6])))
        request.fields |= {"RiskStatusID": self.identifier(16), "RiskReset": kinds}
        if self.chance(0.9):
            request.fields["ClearingFirm"] = random.choice(efids(member.firm))
        if self.chance(0.9 if set(kinds) & set("ST") else 0.2):
            request.fields["RiskRoot"] = random.choice(list(CLASSES))
        if self.chance(0.2):
            request.fields["TargetMatchingUnit"] = random.choice([1, 2, 3])
        return request

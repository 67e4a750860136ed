"""A bot that takes the survey through its pages, knowing only what they show."""

import re

from lxml import html


def years_in(sentence):
    found = re.findall(r"(\d+)(½?) (year|month)", sentence)
    return [0.5 if unit == "month" else int(whole) + 0.5 * bool(half) for whole, half, unit in found]


def texts(element, path):
    return [" ".join(found.text_content().split()) for found in element.xpath(path)]


class Visitor:
    headers = {"X-Survey-Script": "1"}  # as with scripts on

    def __init__(self, client, instrument, mind=None, lead_time=False):
        self.client, self.instrument, self.mind, self.lead_time = client, instrument, mind, lead_time

    def load(self, response):
        assert response.status_code == 200
        self.response, self.page = response, html.fromstring(response.content.decode())
        return self

    def open(self, address):
        return self.load(self.client.get(address, follow=True))

    def enter(self, slug, query="new=1"):
        self.open(f"/s/{slug}/?{query}")
        return self.load(self.client.post(f"/s/{slug}/{self.address}", self.hidden | {"consent": "yes"}, follow=True))

    @property
    def hidden(self):
        return {field.name: field.value for field in self.page.xpath("//input[@type='hidden']")}

    @property
    def task(self):
        return next(iter(self.page.xpath("//form/@data-task")), None)

    @property
    def address(self):
        return self.page.xpath("//form/@action")[0]

    @property
    def text(self):
        return " ".join(self.page.xpath("//main")[0].text_content().split())

    def send(self, **fields):
        return self.load(self.client.post(self.address, self.hidden | fields, follow=True, headers=self.headers))

    def go_to(self, task):
        while self.task != task:
            self.send(**self.answer())
        return self

    def finish(self):
        return self.go_to(None)

    def state(self, lines):
        lines = [line.rstrip("●○ ") for line in lines]
        fixed = {
            "Dead": "dead",
            "Dying now": "dead",
            "Full health": "full-health",
            "You use a wheelchair": "example-mild",
            "You cannot leave your bed": "example-severe",
        }
        if lines[0] in fixed:
            return fixed[lines[0]]
        for name in self.instrument.vignettes:
            if self.instrument.describe(name) == lines:
                return name
        for instrument in self.instrument.members or [self.instrument]:
            # In any order, unless two dimensions share a wording.
            found = [[n for n, text in enumerate(d.levels, 1) if text in lines] for d in instrument.dimensions]
            if all(len(levels) == 1 for levels in found) and len(found) == len(lines):
                return f"{instrument.slug}:" * bool(self.instrument.members) + instrument.code([n for (n,) in found])
        raise AssertionError(f"No state reads {lines}")

    def answer(self):
        return getattr(self, "answer_" + self.task.replace("-", "_"))()

    def answer_introduction(self):
        return {}

    answer_feedback = answer_introduction

    def answer_question(self):
        return {"choice": "1", "choice1": "on", "typed": "40"}

    answer_own_health = answer_question

    def answer_rank(self):
        cards = self.page.xpath("//li[@class='card']")
        ranks = self.mind.ranks([self.state(texts(card, ".//li")) for card in cards])
        return {card.xpath(".//select/@name")[0]: rank for card, rank in zip(cards, ranks, strict=True)}

    @property
    def card(self):
        return self.state(texts(self.page, "//*[contains(@class, 'state-card')]//li"))

    def answer_vas(self):
        return {"typed": self.mind.score(self.card)}

    def answer_tto(self):
        if not (lives := texts(self.page, "//*[@class='life-text']/p")):
            return {}
        full = [sum(years_in(" ".join(re.findall(r"\S+ \w+ in full health", life)))) for life in lives]
        (ill,) = years_in(re.search(r"\S+ \w+ with the health below", lives[1])[0])
        value, near = self.mind.tto_value(self.card), 0.25 if self.lead_time else 0.125
        if value < 0 and not self.lead_time:  # through the inverse of the analysis's transform
            value = value * 39 if self.mind.transform == "shaw" else value / (1 + value)
        gap = (value * ill + full[1] - full[0]) / (1 if self.lead_time else 1 - min(value, 0))
        return {"choice": "same" if abs(gap) <= near else "B" if gap > 0 else "A"}

    def answer_dce(self):
        sides = [texts(self.page, f"//table//td[{n}]//li") or texts(self.page, f"//table//td[{n}]") for n in (1, 2)]
        years = [sum(years_in(lines.pop())) if "then you die" in lines[-1] else 0 for lines in sides]
        return {
            "choice": "left"
            if self.mind.prefers_left(*map(self.state, sides), years if any(years) else None)
            else "right"
        }

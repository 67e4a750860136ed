"""A bot that takes the survey through its pages, knowing only what they show."""

import re

from lxml import html


def years_in(sentence):
    found = re.findall(r"(\d+)(½?) (year|month)", sentence)
    return [0.5 if unit == "month" else int(whole) + 0.5 * bool(half) for whole, half, unit in found]


def texts(element, path):
    return [" ".join(found.text_content().split()) for found in element.xpath(path)]


class Visitor:
    def __init__(self, client, instrument, mind=None):
        self.client, self.instrument, self.mind = client, instrument, mind

    def load(self, response):
        assert response.status_code == 200
        self.response, self.page = response, html.fromstring(response.content.decode())
        return self

    def open(self, address):
        return self.load(self.client.get(address, follow=True))

    def enter(self, slug):
        self.open(f"/s/{slug}/?new=1")
        return self.load(self.client.post(f"/s/{slug}/", self.hidden | {"consent": "yes"}, follow=True))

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
        return self.load(self.client.post(self.address, self.hidden | fields, follow=True))

    def go_to(self, task):
        while self.task != task:
            self.send(**self.answer())
        return self

    def finish(self):
        return self.go_to(None)

    def state(self, lines):
        if lines in (["Dead"], ["Full health"]):
            return lines[0].lower().replace(" ", "-")
        for name in self.instrument.vignettes:
            if self.instrument.describe(name) == lines:
                return name
        levels = [d.levels.index(line) + 1 for d, line in zip(self.instrument.dimensions, lines, strict=True)]
        return self.instrument.code(levels)

    def answer(self):
        return getattr(self, "answer_" + self.task.replace("-", "_"))()

    def answer_introduction(self):
        return {}

    def answer_own_health(self):
        return {"choice": "1"}

    def answer_rank(self):
        cards = self.page.xpath("//li[@class='card']")
        ranks = self.mind.ranks([self.state(texts(card, ".//li")) for card in cards])
        return {card.xpath(".//select/@name")[0]: rank for card, rank in zip(cards, ranks, strict=True)}

    def answer_tto(self):
        value = self.mind.tto_value(self.state(texts(self.page, "//*[@class='state-card']//li")))
        a, b = map(years_in, texts(self.page, "//*[@class='life-text']/p"))
        if len(b) == 2:  # years in the state, then in full health, against death
            true_value = value / (1 + value) if -1 < value < 0 else value  # the inverse of Dolan's transform
            gap = (true_value * b[0] + b[1]) / (1 - min(true_value, 0))
        else:
            gap = value * b[0] - sum(a)
        return {"choice": "same" if abs(gap) <= 0.125 else "B" if gap > 0 else "A"}

    def answer_dce(self):
        left, right = (self.state(texts(self.page, f"//table//td[{side}]")) for side in (1, 2))
        return {"choice": "left" if self.mind.prefers_left(left, right) else "right"}

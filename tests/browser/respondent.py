"""Three ways to work the survey's controls."""

from tests.support.browser import DESKTOP, PHONE, inspect, photograph


class ByTouch:
    options, scripts, translated = PHONE, True, {}

    def __init__(self, new_page, **more):
        self.page, self.seen = new_page(self.options, java_script_enabled=self.scripts, **more), set()

    def use(self, control):
        control.tap()

    def tick(self, radio):
        radio.tap()

    def button(self, name):
        return self.page.get_by_role("button", name=self.translated.get(name, name), exact=True)

    def press(self, name):
        """Presses a button that sends the page, and waits for the next."""
        turn = self.page.locator("[name=turn]")
        before = turn.input_value() if turn.count() else None
        self.use(self.button(name))
        self.page.locator(f"[name=turn]:not([value='{before}']), [data-message]").wait_for(state="attached")
        self.page.locator("body:not([data-busy])").wait_for()

    def look(self, name):
        if name not in self.seen:
            self.seen.add(name)
            inspect(
                self.page, self.page.get_attribute("html", "lang").removeprefix("en") + name
            ) if self.scripts else photograph(self.page, f"no-script-{name}")

    @property
    def task(self):
        form = self.page.locator("form.step")
        return form.get_attribute("data-task") if form.count() else None

    def rank(self):
        """Takes the cards in the order shown, ties the last two, and then moves the second to the top."""
        count = self.page.locator(".card").count()
        for number in range(count):
            name = "This is best" if not number else "Equal to the last one" if number == count - 1 else "This is next"
            self.use(self.button(name).first)
            self.page.wait_for_timeout(460 * self.options.get("has_touch", False))  # or it counts as a double tap
            if number == 1:
                self.look("rank-under-way")
        self.use(self.button("Up").nth(1))
        self.look("rank-placed")


class ByKeyboard(ByTouch):
    options = DESKTOP

    def focus(self, control):
        for _ in range(120):
            if control.evaluate("control => control === document.activeElement"):
                return
            self.page.keyboard.press("Tab")
        raise AssertionError("Tab never reaches this control")

    def use(self, control):
        self.focus(control)
        self.page.keyboard.press("Enter")

    def tick(self, radio):
        self.focus(self.page.locator(f"[name='{radio.get_attribute('name')}']").first)
        self.page.keyboard.press("Space")
        while not radio.is_checked():
            self.page.keyboard.press("ArrowDown")


class WithoutScripts(ByTouch):
    scripts = False

    def use(self, control):
        self.page.wait_for_timeout(500)  # the cover against double clicks
        control.tap()

    tick = use

    def rank(self):
        menus = self.page.locator(".card select").all()
        for menu, place in zip(menus, expected_ranks(len(menus)), strict=True):
            menu.select_option(str(place))


def expected_ranks(count):
    return [2, 1, *range(3, count), count - 1]

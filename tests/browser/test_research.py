import pytest
from playwright.sync_api import expect

from tests.support.browser import DESKTOP, PHONE, inspect, sign_in
from tests.support.studies import fill, work


@pytest.mark.parametrize("screen", [DESKTOP, PHONE], ids=["desktop", "phone"])
def test_from_progress_to_a_public_tariff(screen, new_page, live_server, study):
    fill(study, 120)
    fill(study, 9, "speeder")
    page = new_page(screen)

    def follow(name, role="link"):
        page.get_by_role(role, name=name).first.click()
        page.wait_for_load_state()

    page.goto(live_server.url)
    inspect(page, "home")
    sign_in(page, live_server.url)
    inspect(page, "studies")
    follow("A trial")
    work()
    page.reload()
    inspect(page, "study")
    for link, name in [
        ("Quality", "quality"),
        ("People", "people"),
        ("everyone who entered", "everyone"),
        ("site-", "person"),
        ("Recruiting", "recruiting"),
        ("Quotas and weights", "quotas"),
        ("Interviews", "interviews"),
        ("Team", "team"),
        ("Set-up", "launched"),
        ("Change or translate", "languages"),
    ]:
        follow(link)
        inspect(page, name)
    follow("Data")
    inspect(page, "data")
    follow("Analyses")
    follow("Run the recommended analyses", "button")
    expect(page.get_by_text("Waiting")).to_have_count(6)
    work()
    expect(page.locator(".legendtext")).to_have_count(5)  # without a reload by hand
    inspect(page, "analyses")
    follow("Choose a model")
    inspect(page, "choose-model")
    follow("Ranking, logit")
    inspect(page, "new-analysis")
    follow("Start the analysis", "button")
    inspect(page, "analysis-waiting")
    work()
    expect(page.locator(".plot .main-svg").first).to_be_visible()
    inspect(page, "analysis")
    follow("Publish as a tariff")
    follow("Publish", "button")
    expect(page.get_by_text("Value of 33333")).to_be_visible()
    inspect(page, "tariff")
    follow("Tariffs")
    inspect(page, "tariffs")

page.part: Part {part} of {parts}
page.question: Question {number} of {of}
page.continue: Continue
page.problem: There is a problem
page.moved: You had already answered that page, so we kept your first answer. Here is where you had got to.
page.offline: We could not save that answer. Please check your connection, then try again.
page.saved: Your answers are saved as you go. To take a break, keep this page’s address and come back to it.
page.simulated: This is a demonstration. Its other respondents are simulated.
page.choose: Please choose an answer.

consent.heading: Would you like to take part?
consent.text: |
  We want to learn how good or bad people think different kinds of health would be. There are no right or wrong answers, and you can take as long as you like.

  Some questions ask you to imagine illness and death. Some people find that upsetting.

  Taking part is your choice, and you can stop at any time. We save your answers and how long they take, for research. We do not ask for your name.
consent.agree: Yes, I agree to take part
consent.decline: No, thank you
declined.heading: That is fine
declined.text: We have saved nothing about you. You can close this page.
closed.heading: This survey is not open
closed.text: It is not taking answers at the moment. Thank you for your interest.
thanks.heading: Thank you
thanks.text: You have finished, and all your answers are saved. You can close this page.
returning.heading: Welcome back
returning.text: Someone has already started this survey on this device.
returning.resume: That was me. Carry on
returning.new: I am someone else

card.dead: Dead
card.full-health: Full health
years.half: 6 months
years.one: 1 year
years.other: "{n} years"

own-health.heading: Which is most like you today?

rank.intro.heading: Put some cards in order
rank.intro.text: |
  Each card describes a kind of health. Imagine living like that for *10 years*, with no change, and then dying.

  Put the cards in order, from the *best* to the *worst*. If two seem equally good or bad, give them the same place.
rank.heading: Put these cards in order, from best to worst
rank.help: Give each card a place. 1 is the best. Cards that seem equal can share a place.
rank.card: Card {letter}
rank.place: Place
rank.unplaced: Choose
rank.pile.first: Which card is the best?
rank.pile.next: Which is the best of the cards left?
rank.order: Your order
rank.order.empty: The cards you choose appear here. You can also drag them here.
rank.order.check: Check your order. You can still move any card.
rank.best: Best
rank.worst: Worst
rank.take.first: This is best
rank.take.next: This is next
rank.take.same: Equal to the last one
rank.up: Up
rank.down: Down
rank.join: Equal to above
rank.split: Not equal
rank.drag: Drag
rank.placed: "{card} is now in place {place}."
rank.shared: Place {place}, equal
rank.alone: Place {place}
rank.incomplete: Please give every card a place.

tto.intro.heading: Choose between two lives
tto.intro.text: |
  Next you will see two lives, *Life A* and *Life B*. Each is drawn as a bar, with one box for each year.

  Imagine that you had to live one of them. Nothing can change it, and at the end you die.

  Choose the life you would prefer. One life then changes, and we ask again, until the two seem *about the same* to you.
tto.heading: Which life would you choose?
tto.life: Life {side}
tto.key.full: A year in full health
tto.key.state: A year with the health problems on the card
tto.key.none: A year not lived
tto.life.full: "*{full}* in full health, then you die"
tto.life.state: "*{state}* with the health below, then you die"
tto.life.state-then-full: "*{state}* with the health below, then *{full}* in full health, then you die"
tto.life.dead: "*You die now*"
tto.news.start: "*New card.* Please read the health in Life B."
tto.news.dead: "*Life A has changed.* It now means dying straight away."
tto.news.alive: "*Life A has changed.* It now has years in full health."
tto.news.turned: "*Life B has changed.* It now ends with years in full health."
tto.news.shorter: "*Life A is now shorter.* Life B is the same."
tto.news.longer: "*Life A is now longer.* Life B is the same."
tto.news.more: "*Life B now has more* time in full health."
tto.news.less: "*Life B now has less* time in full health."
tto.same: About the same
tto.restart: Start this one again

dce.intro.heading: Choose between two kinds of health
dce.intro.text: |
  Next you will see two kinds of health side by side, *A* and *B*.

  Imagine living with each for the same length of time. Choose the one that you think is *better*, even if neither is good.
dce.heading: Which health is better?
dce.help: The rows that differ are in bold.
dce.option: Health {side}
dce.same: same in both
dce.choose: "{side} is better"

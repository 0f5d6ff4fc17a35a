"""Generalized assignment: a job runs on one machine, and its hours and worth depend on which."""

from mechanisms.generators.parts import Dice, Json, bid, numbered

LONGEST_JOB = 24
CENTS_AN_HOUR = 8_500


def assignment_market(dice: Dice, bidders: int, items: int) -> Json:
    machines = numbered("machine", items)
    # The hours that each machine takes, as a percentage of the slowest possible.
    paces = [dice.between(55, 100) for _ in machines]

    def bids() -> list[Json]:
        work = dice.between(4, LONGEST_JOB)
        worth = work * CENTS_AN_HOUR * dice.keenness() // 100
        return [
            bid(
                {machines[machine]: work * paces[machine] * dice.between(80, 100) // 10_000},
                dice.vary(worth, 15),
            )
            for machine in dice.sample(dice.between(2, 4), items)
        ]

    def hours() -> int:
        return max(LONGEST_JOB, dice.between(400, 640) * bidders // (100 * items))

    return {
        "items": [{"id": machine, "supply": hours()} for machine in machines],
        "bidders": [{"id": job, "bids": bids()} for job in numbered("job", bidders)],
        "rules": {"max_kinds": 1},
    }

"""Comparisons, calibrations and audits as a seller reads them."""

import math

from mechanisms import Audit, Calibration, Comparison
from truthlot.cli.page import Page
from truthlot.plain_words import amounts, counted, money, percent

_MOST_ROWS = 15
_LABELS = {
    "always": "Honest bidding is each bidder's best strategy in expectation, whatever others bid.",
    "at-these-bids": "Certified for these bids only: with the others' bids as they are, no honest "
    "bidder could have gained in expectation by a lie.",
    "bounded": "Not certified at the declared alpha: a lie could gain, up to each bidder's "
    "max_regret.",
}


def show_comparison(comparison: Comparison) -> None:
    page, rows, bound = Page(), comparison.rows, comparison.upper_bound
    title = "Expected welfare and revenue"
    page.paragraph(
        f"{title}; the upper bound on welfare is {money(bound)}" if bound else title, "bold"
    )
    labels = [row.guarantee.truthful if row.guarantee else "-" for row in rows]
    page.table(
        {"Mechanism": [row.mechanism for row in rows], "Truthful": labels},
        {
            "Alpha": [f"{row.guarantee.alpha:.4g}" if row.guarantee else "-" for row in rows],
            "Welfare": amounts([row.welfare for row in rows]),
            "Of bound": [
                percent(row.welfare / bound) if bound and row.welfare is not None else "-"
                for row in rows
            ],
            "Revenue": amounts([row.revenue for row in rows]),
            "Seconds": [f"{row.seconds:.2f}" for row in rows],
        },
    )
    if notes := [(row.mechanism, row.note) for row in rows if row.note]:
        page.facts(notes)
    page.facts((label, meaning) for label, meaning in _LABELS.items() if label in labels)
    page.paragraph(comparison.warning, "yellow")


def show_calibration(calibration: Calibration, files: list[str], everything: bool) -> None:
    page, count = Page(), len(files)
    alpha = repr(calibration.alpha).removesuffix(".0")
    page.paragraph(
        f"Declare alpha {alpha}. It would have certified {round(calibration.certified * count)} "
        f"of {counted(count, 'auction')} ({percent(calibration.certified)}).",
        "bold",
    )
    # Scales that differ only by rounding noise keep the order of their files.
    ranked = sorted(zip(files, calibration.scales, strict=True), key=lambda p: -round(p[1], 9))
    rows = ranked if everything else ranked[:_MOST_ROWS]
    page.table(
        {"Auction": [file for file, _ in rows]},
        {
            # Rounded up, so that declaring a figure from this column certifies its auction.
            "Alpha needed": [f"{math.ceil(scale * 1000 - 1e-6) / 1000:.3f}" for _, scale in rows],
            "Certified": [
                "yes" if scale <= calibration.alpha + 1e-9 else "no" for _, scale in rows
            ],
        },
    )
    if len(rows) < count:
        page.note(f"... and {count - len(rows):,} more that need no more; --all shows them")
    page.facts(
        [
            ("Use", f"--mechanism declared --alpha {alpha}"),
            ("Welfare", f"{percent(1 / calibration.alpha)} of the upper bound, when certified"),
            ("Caution", "Announce it before the bidding. Other bids may need a larger alpha."),
        ]
    )


def show_audit(audit: Audit, everything: bool) -> None:
    page = Page()
    lies = sorted((lie for lie in audit.lies if lie.factor != 1), key=lambda lie: -lie.utility)
    page.paragraph(f"Expected utility of {audit.bidder}, if its bids are its true values", "bold")
    rows = lies
    if not everything:
        # The best few of each kind say more than many lies that all change nothing.
        kinds = {lie.kind for lie in lies}
        best = [lie for kind in kinds for lie in [x for x in lies if x.kind == kind][:2]]
        worst = [next(lie for lie in reversed(lies) if lie.kind == kind) for kind in kinds]
        chosen = set(map(id, best + worst))
        rows = [lie for lie in lies if id(lie) in chosen]
    page.table(
        {"Report": ["The truth", *(lie.description for lie in rows)]},
        {
            "Utility": amounts([audit.truthful_utility, *(lie.utility for lie in rows)]),
            "Gain": ["", *amounts([lie.gain for lie in rows])],
        },
    )
    if len(rows) < len(lies):
        page.note("These are the best and the worst of each kind of lie; --all shows every one.")
    if audit.best_gain > 0:
        verdict = f"The best of {len(lies):,} lies gains {money(audit.best_gain)} over the truth."
    else:
        verdict = f"None of the {len(lies):,} lies does better than the truth."
    facts = [("Found", verdict), ("Guarantee", _LABELS[audit.guarantee.truthful])]
    if audit.max_regret is not None:
        facts.append(("Max regret", money(audit.max_regret)))
    page.facts(facts)

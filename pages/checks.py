"""Checks: how far can I trust this?"""

from matcorr_app import shell
from matcorr_app.cached import current_analysis
from matcorr_app.views.checks.results import show_checks
from matcorr_app.views.frame.advanced import all_settings
from matcorr_app.views.frame.takeaways import export_menu
from matcorr_app.widgets import how_computed

with shell.page("Checks", advanced=all_settings) as toolbar:
    analysis = current_analysis()
    export_menu(toolbar, analysis)
    show_checks(analysis)
    how_computed(
        "**Placebo.** Your countries are dealt at random into two groups of the same sizes, and each test is run on "
        "every split with your settings. A test of the grouping should fire about as often as the significance level. "
        "The period flip test asks only whether the markets differ, so it rightly fires when countries are unlike.\n\n"
        "**Gap filling.** Each side's correlations are taken twice: from the observed returns, and after the "
        "published test's filling.\n\n"
        "**One country's influence.** Each country is left out of its side's average in turn. For those that move "
        "the differences most, the whole analysis is run again without them.\n\n"
        "**Separability.** The bootstrap test of Aston, Pigoli and Tavakoli (2017), on a block of each side without "
        "gaps.\n\n"
        "**The published test's conditions.** Each assumption of its theorems is measured on your data."
    )

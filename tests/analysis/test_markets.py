"""What a reader of the Markets page, its exports and its command is told."""

import json
import runpy
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from matcorr_app.cli import main
from matcorr_core import InputError, Panel
from matcorr_core.analysis.compare.analysis import analyse
from matcorr_core.analysis.markets.across import across_section
from matcorr_core.analysis.markets.document import MarketsReport, markets_sentence
from matcorr_core.analysis.markets.fit import fit_markets
from matcorr_core.analysis.markets.settings import MarketsSettings
from matcorr_core.analysis.settings import Thresholds
from matcorr_core.figures.files import picture_file
from matcorr_core.inference.ranking import rank_countries
from matcorr_core.studies.format import study_at, study_bytes
from matcorr_core.studies.study import Study
from tests.panels import awkward_panel, blanked, quick_settings, written
from tests.regions import regional_panel


def report(panel, **choices):
    chosen = replace(quick_settings(panel), markets=MarketsSettings(**choices))
    return MarketsReport.of(fit_markets(panel, chosen))


def ragged(**differences):
    panel = blanked(regional_panel(**differences), np.s_[0, :2])
    return blanked(panel, np.s_[1, :, :30])


def own_means(panel):
    """Each country's correlations and their mean, from pandas."""
    upper = np.triu(np.ones((len(panel.industries),) * 2, dtype=bool), 1)
    pairs = [pd.DataFrame(country.T).corr(min_periods=24).to_numpy()[upper] for country in panel.values]
    return pd.DataFrame(pairs, index=panel.countries)


def test_the_ranking_table_and_chart_hold_each_countrys_own_numbers():
    panel = ragged(market=1.0)
    section = report(panel).sections[0]
    table, expected = section.tables[0].frame.set_index("Country"), rank_countries(panel)
    np.testing.assert_allclose(table["Plain mean"], own_means(panel).mean(axis=1)[table.index])
    np.testing.assert_allclose(table[["Like for like", "Interval from", "Interval to"]], expected.iloc[:, :3])
    assert table["Group"].to_dict() == dict(panel.group_of)
    assert table.loc[list(panel.countries[:2]), ["Industries", "Months"]].to_numpy().tolist() == [[4, 96], [6, 66]]

    (chart,) = section.pictures
    assert chart.title == section.sentences[0]
    assert f"most closely in {table.index[0]} ({table['Like for like'].iloc[0]:.2f})" in chart.title
    for dots in chart.plots[0].marks[:3]:
        assert {panel.group_of[chart.plots[0].y.names[row]] for row in dots.y} == {dots.name}
        np.testing.assert_allclose(dots.x, table.loc[dots.labels, "Like for like"])


def test_countries_that_cannot_be_told_apart_are_not_called_highest_and_lowest():
    panel = regional_panel().select(countries=["France", "Spain"])
    assert markets_sentence(panel, quick_settings(panel)).startswith("No country stands clearly apart")


@pytest.mark.parametrize("industry", [None, "Oil"])
def test_correlations_between_countries_equal_pandas(industry):
    panel = ragged()
    section = report(panel, industry=industry).sections[-2]
    returns = panel.to_frame()
    returns = returns[returns["industry"] == industry] if industry else returns
    expected = returns.pivot_table("return", "date", "country").corr()
    expected = expected.mask(np.eye(len(expected), dtype=bool))

    (heatmap,) = section.pictures
    np.testing.assert_allclose(heatmap.values, expected.loc[heatmap.rows, heatmap.columns])
    assert f"mean correlation of {np.nanmean(expected):.2f}" in heatmap.title
    rest = section.tables[0].frame.set_index("Country")["Mean correlation"]
    np.testing.assert_allclose(rest, expected.mean().sort_values())
    for first, second, correlation in section.extras[0].frame.to_numpy():
        assert correlation == pytest.approx(expected.loc[first, second])
    assert any(panel.countries[0] in note for note in section.notes) == bool(industry)


def test_a_blank_between_two_countries_is_explained_on_the_picture():
    panel = blanked(blanked(regional_panel(), np.s_[0, :, :50]), np.s_[1, :, 50:])
    (heatmap,) = across_section(fit_markets(panel, quick_settings(panel)), None).pictures
    assert heatmap.subtitle.endswith("Blank pairs have under 24 months in common.")


def test_each_industrys_mean_between_countries_equals_pandas():
    panel = ragged()
    row = report(panel).sections[1].tables[1].frame.set_index("Industry").loc["Oil"]
    expected = pd.DataFrame(panel.values[1:, 1].T).corr().to_numpy()[np.triu_indices(14, 1)]
    assert row.tolist() == pytest.approx([expected.mean(), 91])


def test_a_region_that_moves_more_closely_is_named_with_its_plain_correlations():
    panel = ragged(market=1.5)
    section = report(panel).sections[-1]
    assert section.sentences[0] == "Industries move together differently in Europe than in Asia-Pacific and Americas."
    table = section.tables[0].frame
    assert table["Finding"].tolist() == [*["Broadly higher in Europe"] * 2, "No difference found"]
    means = own_means(panel).groupby(dict(panel.group_of)).mean().mean(axis=1)
    np.testing.assert_allclose(table["In the group"], means[table["Group"]])
    np.testing.assert_allclose(table["In the other"], means[table["Other group"]])


def correlations_of(panel, country):
    return pd.DataFrame(panel.select(countries=[country]).values[0].T, columns=panel.industries).corr()


def test_a_finding_in_one_pair_names_it_and_draws_it():
    panel = regional_panel(tie=2.0, spread=0.3)
    section = report(panel).sections[-1]
    own = pd.Series({country: correlations_of(panel, country).loc["Banks", "Oil"] for country in panel.countries})
    assert f"most clearly Banks and Oil: {own.iloc[:5].mean():.2f} in Europe" in section.sentences[1]
    for dots in section.pictures[-1].plots[0].marks:
        np.testing.assert_allclose(dots.x, own[dots.labels])


def test_a_finding_net_of_the_level_is_worded_as_that_and_drawn():
    panel = regional_panel(tie=1.0, spread=0.7)
    section = report(panel).sections[-1]
    net = section.pictures[-1].plots[0]
    industry = net.x.title.removesuffix(" with the rest, net of the country's mean")
    assert industry in ("Banks", "Oil")
    assert section.sentences[0].startswith("Net of each market's general level, industries move together differently")
    assert f"most of all in {industry}" in section.sentences[1]
    levels = own_means(panel).mean(axis=1)
    for dots in net.marks:
        own = [correlations_of(panel, country)[industry].drop(industry).mean() for country in dots.labels]
        np.testing.assert_allclose(dots.x, own - levels[dots.labels])


def test_pairs_are_counted_by_the_chosen_rule_as_on_compare():
    rng = np.random.default_rng(0)
    values = rng.normal(size=(20, 8, 96))
    for pair, tie in enumerate((2.0, 0.6, 0.4, 0.3)):
        sign = np.array([[1], [(-1) ** pair]])
        values[:10, 2 * pair : 2 * pair + 2] += tie * sign * rng.normal(size=(10, 1, 96))
    panel = Panel.from_array(0.03 * values, groups="A" * 10 + "B" * 10)
    counts = set()
    for adjustment in ("family-wise", "false-discovery"):
        chosen = replace(quick_settings(panel), thresholds=Thresholds(0.2, adjustment))
        found, pairs = MarketsReport.of(fit_markets(panel, chosen)), analyse(panel, chosen).calibrated.pairs_found
        label = f"Differ in {pairs} pairs of industries"
        assert found.sections[-1].tables[0].frame["Finding"].tolist() == [label]
        assert found.summary()["groups"]["contrasts"][0]["finding"] == label
        counts.add(pairs)
    assert len(counts) == 2


def test_no_difference_says_what_could_have_been_missed():
    section = report(regional_panel()).sections[-1]
    assert section.sentences[0].startswith("No reliable difference was found between Europe, Asia-Pacific and Americas")
    assert "could have been missed" in section.sentences[1]
    assert "four times in five" in section.sentences[1]


@settings(max_examples=6)
@given(seed=st.integers(0, 10**6), market=st.sampled_from([0, 0.6, 1.5]), tie=st.sampled_from([0, 1]))
def test_the_sentence_the_pictures_and_the_table_of_the_groups_agree(seed, market, tie):
    found = report(ragged(market=market, tie=tie, seed=seed))
    section, table = found.sections[-1], found.sections[-1].tables[0].frame
    heatmap, chart = section.pictures
    assert heatmap.title == chart.title == section.sentences[0]
    assert section.sentences[0].startswith("No reliable") != found.verdict.reject
    for row in table.to_dict("records"):
        mark = heatmap.scale[
            int(heatmap.values[heatmap.rows.index(row["Group"]), heatmap.rows.index(row["Other group"])])
        ]
        assert (mark.label == "Differ") == (row["p-value"] <= 0.05) == (row["Finding"] != "No difference found")
        if "higher in" in row["Finding"]:
            assert row["Finding"].endswith(row["Group"] if row["Difference"] > 0 else row["Other group"])


def test_too_few_countries_or_groups_say_how_many_are_needed():
    panel = regional_panel()
    alone = panel.select(countries=["Spain"])
    with pytest.raises(InputError, match="at least 2 countries, each with 24 months .* only Spain"):
        report(alone)
    assert markets_sentence(alone, quick_settings(alone)) is None
    few = report(panel.select(countries=panel.countries[:7]))
    assert "at least 2 groups of 3 countries" in few.sections[-1].warnings[0]
    assert few.summary()["groups"] is None


def test_choices_that_no_longer_apply_fall_back():
    found = report(awkward_panel(), grouping="regions", industry="Gone")
    assert (found.markets.grouping, len(found.sections)) == (None, 3)
    assert "does not divide these countries" in found.notes[0]


@pytest.mark.parametrize(("panel", "grouping"), [(ragged(market=0.6), "today"), (awkward_panel(), None)])
def test_the_script_gives_the_pages_numbers(panel, grouping, tmp_path, monkeypatch):
    values = panel.values.copy()
    values[3, 2] = 0.01
    panel = replace(panel, values=values)
    found = report(panel, grouping=grouping, industry=panel.industries[1])
    assert any(panel.industries[2] in note for note in found.notes)
    script = found.document().script
    monkeypatch.chdir(tmp_path)
    (tmp_path / script.study_name).write_bytes(study_bytes(Study(panel, found.markets.settings)))
    (tmp_path / script.name).write_text(script.text, encoding="utf-8")
    names = runpy.run_path(script.name)
    assert names["groups"].pvalue == found.verdict.pvalue
    pd.testing.assert_frame_equal(rank_countries(names["data"]), found.markets.ranking.drop(columns="group"))


def test_the_command_prints_json_and_its_study_keeps_the_settings(tmp_path, capsys, monkeypatch):
    study, pictures = tmp_path / "saved.matcorr", {}

    def export_without_drawing(args, build, saved):
        study.write_bytes(study_bytes(saved))
        pictures.update({picture.name: picture for picture in build(print).pictures})

    monkeypatch.setattr("matcorr_app.commands.markets.export", export_without_drawing)
    panel = ragged(market=1.5)
    source = str(written(panel, tmp_path / "returns.csv"))
    flags = ["--by", "regions", "--across", "Oil", "--start", "2011", "--resamples", "499"]
    assert main(["markets", source, *flags, "--json", "--out", str(tmp_path / "out")]) == 0
    answer = json.loads(capsys.readouterr().out)
    expected = own_means(panel.select(start="2011")).mean(axis=1).to_dict()
    assert {row["country"]: row["correlation"] for row in answer["ranking"]} == pytest.approx(expected)
    assert [row["reject"] for row in answer["groups"]["contrasts"]] == [True, True, False]
    assert (answer["industry"]["name"], answer["markets"]["correlations"][0][0]) == ("Oil", 1)

    for name in ("ranking-chart", "groups-heatmap", "groups-chart"):
        assert picture_file(pictures[f"markets-{name}"], "svg")
    assert {"markets-whole-heatmap", "markets-industry-heatmap"} <= set(pictures)
    assert study_at(study).settings.markets == MarketsSettings("regions", "Oil")
    assert main(["markets", str(study)]) == 0
    assert answer["verdict"] in " ".join(capsys.readouterr().out.split())
    assert main(["markets", source, "--across", "Gone"]) == 2
    assert "no industry called Gone" in capsys.readouterr().err

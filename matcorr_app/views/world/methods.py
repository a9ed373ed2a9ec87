"""How each view of the World page is computed."""

from matcorr_core.analysis.world.words import CURRENCIES

_FORECAST = (
    "**The forecast.** Minimum variance picks the holdings whose risk the window happens to understate, so the "
    "estimate's own figure is far too low. Instead the window is cut into six blocks, and the portfolio is built "
    "again without each. The forecast is the volatility of what those portfolios earned in the blocks that they had "
    "not seen."
)
METHODS = {
    "Weights": (
        "A **holding** is one industry in one country. It is eligible if it has returns for two thirds of the window, "
        "the latest among them. There are far more holdings than periods, so the covariance is kept simple: each "
        "holding's own volatility, one world factor, and a quarter of the correlations that the factor leaves. The "
        f"weights have the least variance within your limits.\n\n{_FORECAST}"
    ),
    "Trades": (
        "**Turnover** is the share of the portfolio replaced: half of purchases plus sales. The cost is charged on "
        f"both. Today's risk is the volatility that today's weights had over the window.\n\n{_FORECAST}\n\n"
        "Holdings that were chosen on these same periods look safer than they are. So a portfolio that must stay near "
        "them is never forecast to be less risky than the optimum."
    ),
    "Risk": (
        "A holding's **share of the risk** is the covariance of what it earned with the whole portfolio, over the "
        "portfolio's variance. For the new portfolio those are the held-out returns behind the forecast.\n\n"
        "The **worst periods** apply the new weights, restored every period, to all of the data. They count "
        f"only periods in which at least half of the weights had returns.\n\n{_FORECAST}"
    ),
    "Limits": (
        "A limit **binds** where the portfolio stands exactly at it. Its **cost** is how far the forecast falls when "
        f"that limit alone is lifted and the portfolio is built again.\n\n{_FORECAST}"
    ),
    "Backtest": (
        "At every rebalancing, all five portfolios are built under your limits from the window before it and nothing "
        "later, and then drift with the returns. They start from cash, not from your holdings. **Equal weights** are "
        "as nearly equal as the limits allow. The three **Ledoit-Wolf** portfolios shrink the sample covariance toward "
        "no correlation, one correlation for all pairs, and the market model.\n\n"
        "Each interval comes from resampling blocks of periods, the same ones for both portfolios. It is for that one "
        f"rival, and is not widened for there being four. {CURRENCIES}"
    ),
}

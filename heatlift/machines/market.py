"""The COP of large heat pumps on the market."""

from heatlift.units import ZERO_CELSIUS

MIN_HEAT = 50e3  # W; the machines of the survey are all larger


def market_cop(source: float, sink: float) -> float | None:
    """The fit of Jesper et al. (2021) to 33 machines of 11 makers, each above 50 kW.

    Renewable and Sustainable Energy Reviews 137, 110646; the coefficients are those of
    github.com/ddceruti/pyheatpump. With the lift ΔT in K and the sink's outlet T in K:

    - to 100 °C, COP = 1.4480e12 (ΔT + 177.46)^−4.9460, for ΔT of 10 to 78 K and a source at −10 to
      60 °C;
    - to 160 °C, COP = 1.9118 (ΔT + 0.088378)^−0.89094 (T + 0.044189)^0.67895, for ΔT of 25 to 95 K
      and a source at 25 to 110 °C.

    Parameters
    ----------
    source : float
        The source's inlet, in K. That the paper means the inlet is recalled, not checked.
    sink : float
        The sink's outlet, in K.

    Returns
    -------
    float or None
        None outside these ranges.

    Examples
    --------
    >>> round(market_cop(333.15, 383.15), 2)
    3.32
    """
    lift, cold = round(sink - source, 3), round(source - ZERO_CELSIUS, 3)
    hot = round(sink - ZERO_CELSIUS, 3)
    if hot <= 100 and 10 <= lift <= 78 and -10 <= cold <= 60:
        return 1.4480e12 * (lift + 177.46) ** -4.9460
    if 100 <= hot <= 160 and 25 <= lift <= 95 and 25 <= cold <= 110:
        return 1.9118 * (lift + 0.088378) ** -0.89094 * (sink + 0.044189) ** 0.67895
    return None

"""From a wiring to its checked solution.

The pinch:

An exchanger's profile has corners at its ends and phase boundaries. Between corners, the slopes
1/cp at both ends show whether the temperature difference dips, and cubics find the bottom of a dip.
Above the critical pressure, the peak of cp counts as a corner. No fixed sections are used.

A `pinch` means the lowest high pressure (or highest low pressure) that meets it. Where an approach
holds one end at the pinch, every higher pressure meets it too. So the equation divides each excess
over the pinch by its distance from that end, and has a single root. Within a few percent of the
critical point several pressures can meet a pinch, and the one nearest the starting value is taken.
Just above it, an outlet that is still a gas meets the pinch in a window of pressures, at a poor
COP. A root at the top of that window is passed over for the next.

Best pressures:

A pressure left as `"best"` is searched outside the solver. Every limit of every component is a
margin with a sign, so the search follows a limit as well as a peak.

- One pressure gets a rough scan. The chords beside each gap give a ceiling for the COP in it, and
  the gap with the highest is tried until none can gain 0.006 %, beyond the scan's range if need be.
- Several are climbed by SLSQP, or by Nelder-Mead where that stalls, and each is then scanned
  through the top. Extraction starts from equal heating, so that rule cannot win.
- A high pressure starts at the lowest that meets the pinch, and is searched if a higher one gains.

Each trial starts from a parabola through its neighbours. One with a wrong phase or a reversed flow
can lead to false roots, so trials start cold until one is sound. A trial that failed from afar is
tried again from close by before it counts as a limit.
"""

"""The search that `optimization` and `design` share: candidates, their scores, and the verified answer.

It minimises the worst value of the objective plus a price on the worst shortfall, so a problem with no
solution still has a nearest miss. A mask enters as its headroom in each of 48 bands of angle.

1. Slopes come from finite differences of drafts: one mesh, no checks, and only the figures that are named.
2. Each figure and band has its own quadratic model, whose curvatures a Kalman filter learns.
3. SLSQP finds the models' best point in a trust region. That point and one halfway to it are tried.
4. When fresh slopes gain too little, short steps bring the point inside the constraints, judged as a job is.

Two ripples of hundredths of a decibel are steep enough to hide the true slopes. The direct field's beat with
the beam is held still (`ripple`). That of diffraction at the subreflector's rim has a period of a wavelength
in its diameter, whose slope is taken over a whole period while progress lasts. No ripple's crest is sought.

On Linux the drafts are shared among forked processes. The answer does not depend on their number.
"""

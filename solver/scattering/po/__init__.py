"""Physical optics, with the fringe currents of the physical theory of diffraction.

The feed lights the first reflector, which carries J = 2 n x H. A subreflector's currents light the main
through the exact near-field kernel. The pattern is the sum of the feed's field and both reflectors'. Further
bounces are left out: iterating them would move the gain by up to 1 dB and break the power balance.

Currents are Fourier series round rings, because a reflector that radiates along its axis needs few azimuthal
orders, and each order radiates as a Bessel function.

- A body of revolution under a round feed has the first order only (`symmetric`). One meridian holds its
  currents, Filon's rule couples the rings, and the far field is sampled near the Nyquist rate. Time goes as
  the square of the diameter.
- Any other reflector (`general`) is a stack of rings that may lean or be elliptical. A ring that leaves its
  plane is expanded in up to 40 Chebyshev polynomials of cos(theta). Time goes as the square for cuts, the
  cube at most for the sphere, and the fourth power for the direct sum that couples two reflectors, which
  leads above about 500 wavelengths.
- What is no stack, such as an offset subreflector or a superellipse, is a cloud of current elements. Cuts
  come from non-uniform FFTs. For the sphere the cloud is quartered again and again, and the coarser patterns
  of the parts are interpolated and added (Boag 2004).
"""

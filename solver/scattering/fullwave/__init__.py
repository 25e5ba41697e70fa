"""The method of moments for thin conducting bodies of revolution, in the first azimuthal order.

The electric-field integral equation (Mautz and Harrington 1969) is solved by Galerkin's method, with
polynomials of high degree on curved elements a few wavelengths long. A body is any set of curves
(rho, z), with rims, tips, corners and junctions: see `mesh`. Time goes as exp(+j omega t).

Elements are up to three wavelengths long, of degree 9 to 22, and have an edge's square-root behaviour built
in. They shrink towards tips, corners, small holes, the feed and the other reflector. The degree rises until
two solutions agree, and the finer is returned.

At a corner the error falls only as a power of the degree, and the error estimate has been checked on smooth
reflectors alone. Unchecked too are the current close to a corner, and the fields inside a closed body at its
resonances. A lining inside a closed can carries a false current of 4e-5 of the wall's, which rises to 2e-3
when its foot is 0.0001 wavelengths from the wall.
"""

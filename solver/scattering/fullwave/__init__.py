"""The method of moments for thin conducting bodies of revolution, in the first azimuthal order.

The electric-field integral equation (Mautz and Harrington 1969) is solved by Galerkin's method, with
polynomials of high degree on curved elements a few wavelengths long. A body is any set of curves
(rho, z), with rims, tips, corners and junctions: see `mesh`. Time goes as exp(+j omega t).
"""

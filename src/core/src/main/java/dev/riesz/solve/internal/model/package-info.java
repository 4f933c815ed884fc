/**
 * The linearisation of a problem at a point. Not API.
 *
 * <p>Here and in the packages that build on this one, J = F′(x), J* is its adjoint and J⁺ its
 * pseudoinverse. The <em>cost</em> is V = ½‖F‖², and the <em>correction</em> is the Gauss–Newton
 * step p = J⁺F, which is subtracted from x. Jp is the <em>removable part</em> of F. A step's
 * <em>gain</em> is the relative reduction of V. The <em>terms</em> of equation i are the products
 * |Jᵢⱼ||xⱼ|, whose sum sets the size of its rounding error.
 */
@NullMarked
package dev.riesz.solve.internal.model;

import org.jspecify.annotations.NullMarked;

/**
 * Checks that a space, an operator or a derivative obeys the laws that the solvers rely on. Start
 * at {@link dev.riesz.laws.Laws}, or implement one of the contracts in a jqwik test.
 */
@NullMarked
package dev.riesz.laws;

import org.jspecify.annotations.NullMarked;

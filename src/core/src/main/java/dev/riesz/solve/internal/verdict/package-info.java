/**
 * The judge, which alone may call a point a root or stationary, and the evidence that it hears.
 * spec/verdicts.md states its rules. Not API.
 */
@NullMarked
package dev.riesz.solve.internal.verdict;

import org.jspecify.annotations.NullMarked;

/**
 * Spaces and operators whose vectors are spread over an Apache Spark cluster, for the ordinary
 * solvers.
 */
@NullMarked
package dev.riesz.spark;

import org.jspecify.annotations.NullMarked;

/**
 * Sparse direct factorisations by the multifrontal method of Duff and Reid. Not API.
 *
 * <p>{@code Factoriser} is the usual entry. It analyses a pattern once: {@code Graph} holds the
 * pattern, {@code MinimumDegree} orders it, {@code Supernodes} finds the pattern of the factor, and
 * {@code FrontTree} arranges the elimination as a tree of small dense matrices, the fronts. {@code
 * SparseCholesky} or {@code SparseLu} then factors any matrix of that pattern on the tree. {@code
 * SquareFactor} scales a general square matrix and chooses between the two.
 */
@NullMarked
package dev.riesz.internal.factor;

import org.jspecify.annotations.NullMarked;

package dev.riesz.function.internal.collocation;

/**
 * One value that a formula has read, which is linear in one block of the unknowns.
 *
 * @param factor multiplies the basis
 * @param local whether it is a function or a derivative at the point of the row itself
 */
@SuppressWarnings("ArrayRecordComponent") // never compared
record Reading(
    int unknown, int derivative, int offset, double[] basis, double factor, boolean local) {}

package dev.riesz.solve.internal.continuation;

import dev.riesz.space.Pair;

/** A regular point of the curve, with its tangent in the direction of travel. */
record Node<X, Y>(
    Pair<X, double[]> at, Pair<X, double[]> tangent, Bordered<X, Y> bordered, Noise<Y> noise) {
  double lambda() {
    return Unknowns.lambdaOf(at);
  }

  /** The tangent's λ. */
  double rise() {
    return Unknowns.lambdaOf(tangent);
  }

  /** The same node with another positive multiple of its tangent. */
  Node<X, Y> withTangent(Pair<X, double[]> multiple) {
    return new Node<>(at, multiple, bordered, noise);
  }

  /** The same node, at the root that the judge has made of it. */
  Node<X, Y> movedTo(Pair<X, double[]> root) {
    return new Node<>(root, tangent, bordered, noise);
  }
}

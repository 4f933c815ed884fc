package dev.riesz.formula.internal.start;

import dev.riesz.formula.internal.start.Sites.Site;

/**
 * What a part of a formula should come to at a site. Either figure may be NaN, for no wish.
 *
 * @param level its value at the neighbour
 * @param change its value at the neighbour less that at the anchor
 */
record Goal(Site site, double level, double change) {
  static Goal none(Site site) {
    return new Goal(site, Double.NaN, Double.NaN);
  }

  static Goal level(Site site, double level) {
    return new Goal(site, level, Double.NaN);
  }

  boolean hasLevel() {
    return Double.isFinite(level);
  }

  boolean hasChange() {
    return Double.isFinite(change);
  }

  /** The level, or else the change, which is as good a guide to the size. */
  double size() {
    return hasLevel() ? level : change;
  }

  Goal over(double divisor) {
    return new Goal(site, level / divisor, change / divisor);
  }
}

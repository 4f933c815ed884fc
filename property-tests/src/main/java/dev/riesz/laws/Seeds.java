package dev.riesz.laws;

import static dev.riesz.internal.Checks.format;

import java.util.Random;
import java.util.SplittableRandom;

/** Where all randomness of the kit starts. */
final class Seeds {
  static final String PROPERTY = "riesz.seed";

  /** How many seeds a contract tries. */
  static final int PER_CONTRACT = 5;

  private Seeds() {}

  /** The value of the system property, or 1. */
  static long base() {
    String text = System.getProperty(PROPERTY, "").strip();
    try {
      return text.isEmpty() ? 1 : Long.parseLong(text);
    } catch (NumberFormatException e) {
      throw new IllegalArgumentException(
          format("the property %s must be an integer, but is \"%s\"", PROPERTY, text), e);
    }
  }

  /** A series that starts at the base, with a stride that keeps the series of near bases apart. */
  static long nth(int index) {
    return base() + 1_000_003L * index;
  }

  /** Scrambles the seed, since the first draws of {@link Random} are alike for near seeds. */
  static Random random(long seed) {
    return new Random(new SplittableRandom(seed).nextLong());
  }
}

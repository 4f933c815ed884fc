package dev.riesz.laws;

import net.jqwik.api.Arbitrary;
import net.jqwik.api.Provide;

/** What all contracts share. Implement one of its subtypes in a test class, and jqwik runs it. */
public interface Contract {
  /** Returns the seeds to try: five that follow from {@code riesz.seed}, which is the first. */
  @Provide
  default Arbitrary<Long> lawSeeds() {
    return Generators.seeds(Seeds.PER_CONTRACT);
  }

  /** Returns the vectors to try, which shrink. A generator of your own takes their place. */
  @Provide
  default Arbitrary<VectorCase> lawVectors() {
    return Structured.vectors();
  }

  /** Passes or fails the test. Override it to call {@link Report#withAccuracy} first, say. */
  default void judge(Report report) {
    report.orThrow();
  }
}

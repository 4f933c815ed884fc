package dev.riesz.laws;

import dev.riesz.fixtures.RandomSystems;
import dev.riesz.signal.H2Error;
import java.util.List;
import java.util.Random;
import org.apache.commons.math3.complex.Complex;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** H₂ is a Hilbert space, and the error of a reduced model obeys the laws of a derivative. */
@Tag("once")
class H2LawsTest {
  @Test
  void theSpaceAndTheErrorObeyTheLaws() {
    H2Error error =
        H2Error.of(
            RandomSystems.stateSpace(8, new Random(1)),
            List.of(new Complex(-0.5), new Complex(-0.4, 2)));
    Laws.check(error.codomain()).orThrow();
    Laws.check(error, error.start()).orThrow();
  }
}

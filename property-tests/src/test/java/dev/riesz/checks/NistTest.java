package dev.riesz.checks;

import static org.assertj.core.api.Assertions.assertThat;

import dev.riesz.commons.RieszOptimizer;
import java.io.IOException;
import org.junit.jupiter.api.Test;

class NistTest {
  @Test
  void allRunsAreSolvedThroughRieszOptimizer() throws IOException {
    double sum = 0;
    for (Nist problem : Nist.all()) {
      for (double[] start : problem.starts) {
        var optimum = new RieszOptimizer().optimize(problem.commons(start));
        double digits = Nist.digits(optimum.getPoint().toArray(), problem.certified);
        assertThat(digits).as(problem.name).isGreaterThan(4);
        sum += digits;
      }
    }
    System.out.printf("NIST through RieszOptimizer: mean digits %.2f%n", sum / 54);
  }
}

package dev.riesz.cli.internal.text;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class CellTest {
  @Test
  void aTypographicMinusDoesNotMakeThousandsOfDecimals() {
    assertThat(((Cell.Numeral) Cell.of("−1.143")).value()).isEqualTo(-1.143);
  }
}

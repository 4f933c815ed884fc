package dev.riesz.autodiff;

import static dev.riesz.internal.Checks.format;

import dev.riesz.autodiff.internal.ode.Field;
import dev.riesz.internal.Sparse;
import dev.riesz.internal.Vectors;
import java.util.Arrays;

/**
 * A formula of the time, the state and fixed parameters. One tape serves all evaluations, so that
 * none costs more for the parameters that it does not use.
 */
final class FormulaField implements Field {
  private final Ode.Formula formula;
  private final String name;
  private final int size;
  private final Real[] constants;
  private final Real[] variables;
  private final Tape tape;
  private final TapeRows rows;

  FormulaField(Ode.Formula formula, String name, int size, int states, double[] parameters) {
    this.formula = formula;
    this.name = name;
    this.size = size;
    this.tape = new Tape(states + parameters.length, 0, null);
    this.rows = new TapeRows(tape, size, 0);
    this.constants = Arrays.stream(parameters).mapToObj(Real::of).toArray(Real[]::new);
    this.variables = new Real[parameters.length];
    Arrays.setAll(variables, j -> new Real(parameters[j], 1, tape, states + j, null));
  }

  @Override
  public int size() {
    return size;
  }

  @Override
  public Field shifted(double[] change) {
    return new FormulaField(
        formula,
        name,
        size,
        tape.inputs - constants.length,
        Vectors.tabulate(change.length, j -> constants[j].value() + change[j]));
  }

  private Real[] run(double t, Real[] x, Real[] p) {
    Real[] y = formula.at(t, x, p);
    if (y.length != size) {
      throw new IllegalArgumentException(
          format("%s returns %d numbers, but must return %d", name, y.length, size));
    }
    for (int i = 0; i < size; i++) {
      if (y[i] == null) {
        throw new IllegalArgumentException(name + " leaves entry " + i + " of its result null");
      }
    }
    return y;
  }

  @Override
  public double[] at(double t, double[] x) {
    Real[] state = new Real[x.length];
    for (int i = 0; i < x.length; i++) {
      state[i] = Real.of(x[i]);
    }
    Real[] y = run(t, state, constants);
    double[] values = new double[size];
    for (int i = 0; i < size; i++) {
      values[i] = y[i].value();
    }
    return values;
  }

  @Override
  public Sparse jacobian(double t, double[] x) {
    Real[] state = new Real[x.length];
    tape.reopen();
    for (int i = 0; i < x.length; i++) {
      state[i] = new Real(x[i], 1, tape, i, null);
    }
    tape.close(run(t, state, variables));
    return rows.jacobian();
  }
}

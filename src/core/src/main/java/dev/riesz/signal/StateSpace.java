package dev.riesz.signal;

import static dev.riesz.internal.Checks.format;
import static dev.riesz.internal.Checks.require;

import dev.riesz.internal.Checks;
import dev.riesz.internal.PolynomialZeros;
import dev.riesz.internal.Polynomials;
import dev.riesz.internal.Sparse;
import dev.riesz.internal.Vectors;
import dev.riesz.operator.LinearOperator;
import dev.riesz.operator.Matrix;
import dev.riesz.operator.internal.Entries;
import dev.riesz.signal.internal.Pencil;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.apache.commons.math3.complex.Complex;

/**
 * The linear system E·x′ = Ax + Bu, y = Cx + Du, with a regular E. A and E are kept sparse.
 * Immutable.
 */
public final class StateSpace {
  final Pencil pencil;
  private final Matrix b;
  private final Matrix c;
  private final Matrix d;

  /**
   * A cache of {@link #sample} by frequency. Each sample costs a factorisation, and a refined
   * quadrature shares most of its nodes with the one before.
   */
  private final Map<Double, double[]> samples = new ConcurrentHashMap<>();

  private StateSpace(Pencil pencil, Matrix b, Matrix c, Matrix d) {
    int n = pencil.a.rows;
    require(pencil.a.columns == n, "A must be square, but is %d x %d", n, pencil.a.columns);
    require(
        pencil.e.rows == n && pencil.e.columns == n,
        "E must be %d x %d as A is, but is %d x %d",
        n,
        n,
        pencil.e.rows,
        pencil.e.columns);
    require(
        b.rowCount() == n,
        "B must have a row for each of the %d states, but is %d x %d%s",
        n,
        b.rowCount(),
        b.columnCount(),
        b.columnCount() == n ? ": transpose it" : "");
    require(
        c.columnCount() == n,
        "C must have a column for each of the %d states, but is %d x %d%s",
        n,
        c.rowCount(),
        c.columnCount(),
        c.rowCount() == n ? ": transpose it" : "");
    require(
        d.rowCount() == c.rowCount() && d.columnCount() == b.columnCount(),
        "D must be %d x %d, outputs by inputs, but is %d x %d",
        c.rowCount(),
        b.columnCount(),
        d.rowCount(),
        d.columnCount());
    require(
        pencil.a.isFinite()
            && pencil.e.isFinite()
            && Stream.of(b, c, d).allMatch(m -> Vectors.firstNonFinite(m.columnNorms()) < 0),
        "the matrices must be finite, but hold a NaN or an infinity");
    require(
        pencil.hasRegularMass(),
        "E is singular, so some equations are algebraic: eliminate those, and give the system that"
            + " remains");
    this.pencil = pencil;
    this.b = b;
    this.c = c;
    this.d = d;
  }

  /** Returns the system with these rows of A, B and C, with D = 0 and E = I. */
  public static StateSpace of(double[][] a, double[][] b, double[][] c) {
    return of(LinearOperator.ofMatrix(a), b, c);
  }

  /** Returns the same for an A such as {@code Operators.sparse} makes. */
  public static StateSpace of(LinearOperator<double[], double[]> a, double[][] b, double[][] c) {
    Sparse entries = Entries.of(a);
    Matrix in = Matrix.ofRows(b), out = Matrix.ofRows(c);
    return new StateSpace(
        new Pencil(entries, Sparse.identity(entries.rows)),
        in,
        out,
        Matrix.ofRows(new double[out.rowCount()][in.columnCount()]));
  }

  /** Returns the companion form of a transfer function, which must have at least one pole. */
  public static StateSpace of(TransferFunction system) {
    int n = Checks.atLeast(system.order(), 1, "the number of poles");
    double[] bottom = system.monic().denominator(),
        top = Polynomials.pad(system.monic().numerator(), n + 1);
    double[][] a = new double[n][];
    Arrays.setAll(
        a, i -> i == 0 ? Vectors.tabulate(n, j -> -bottom[j + 1]) : Vectors.unit(n, i - 1));
    return of(
            a,
            Matrix.ofColumns(Vectors.unit(n, 0)).toRows(),
            new double[][] {Vectors.tabulate(n, j -> top[j + 1] - top[0] * bottom[j + 1])})
        .withD(new double[] {top[0]});
  }

  /** Returns this system with these rows of D. */
  public StateSpace withD(double[]... rows) {
    return new StateSpace(pencil, b, c, Matrix.ofRows(rows));
  }

  /** Returns this system with another E. */
  public StateSpace withE(LinearOperator<double[], double[]> e) {
    return new StateSpace(new Pencil(pencil.a, Entries.of(e)), b, c, d);
  }

  /** Returns the number of states. */
  public int order() {
    return pencil.a.rows;
  }

  /** Returns the number of inputs. */
  public int inputs() {
    return b.columnCount();
  }

  /** Returns the number of outputs. */
  public int outputs() {
    return c.rowCount();
  }

  /** Returns the rows of A, as a dense matrix. */
  public double[][] a() {
    return pencil.a.transpose().toColumns();
  }

  /** Returns the rows of B. */
  public double[][] b() {
    return b.toRows();
  }

  /** Returns the rows of C. */
  public double[][] c() {
    return c.toRows();
  }

  /** Returns the rows of D. */
  public double[][] d() {
    return d.toRows();
  }

  /** Returns the rows of E, as a dense matrix. */
  public double[][] e() {
    return pencil.e.transpose().toColumns();
  }

  /** Returns C(iωE − A)⁻¹B + D, with a row for each output. It costs one sparse factorisation. */
  public Complex[][] frequencyResponse(double omega) {
    double[] g = strictlyProper(new Complex(0, Checks.finite(omega, "the frequency")));
    Complex[][] rows = new Complex[outputs()][inputs()];
    for (int k = 0; k < g.length / 2; k++) {
      rows[k / inputs()][k % inputs()] =
          new Complex(g[2 * k] + d.get(k / inputs(), k % inputs()), g[2 * k + 1]);
    }
    return rows;
  }

  /** Returns C(sE − A)⁻¹B row by row, with the real and imaginary parts of each entry adjacent. */
  private double[] strictlyProper(Complex s) {
    UnaryOperator<double[]> resolvent = pencil.resolvent(s);
    double[] g = new double[2 * outputs() * inputs()];
    double[][] columns = b.toColumns();
    if (resolvent == null) {
      throw new IllegalArgumentException(
          format(
              "the system has a pole at the frequency %.6g, or its factor does not fit in half of"
                  + " the heap (-Xmx)",
              s.getImaginary()));
    }
    for (int j = 0; j < columns.length; j++) {
      double[] x = resolvent.apply(columns[j]);
      for (int part = 0; part < 2; part++) {
        int offset = part;
        double[] y = c.times(Vectors.tabulate(order(), k -> x[2 * k + offset]));
        for (int i = 0; i < y.length; i++) {
          g[2 * (i * inputs() + j) + part] = y[i];
        }
      }
    }
    return g;
  }

  /** Returns the strictly proper part at s = iω. The array is cached, and must not be changed. */
  double[] sample(double omega) {
    double[] known = samples.get(omega);
    if (known == null) {
      known = strictlyProper(new Complex(0, omega));
      samples.put(omega, known);
    }
    return known;
  }

  /** Returns the poles, slowest first. This takes dense matrices and O(n³) time. */
  public List<Complex> poles() {
    return pencil.poles();
  }

  /**
   * Returns the H₂ norm of the strictly proper part, by quadrature of the frequency response.
   *
   * @throws IllegalArgumentException if the system is not stable
   */
  public double h2Norm() {
    H2Space space = H2Space.of(this);
    return space.norm(space.response(this));
  }

  /**
   * Returns the transfer function from one input to one output, counted from 0, with all poles. Its
   * coefficients mean little beyond a few dozen states.
   */
  public TransferFunction transferFunction(int output, int input) {
    require(
        output >= 0 && output < outputs() && input >= 0 && input < inputs(),
        "the system has %d outputs and %d inputs, counted from 0, but the pair is (%d, %d)",
        outputs(),
        inputs(),
        output,
        input);
    // G(s) = D + Σ mₖ/sᵏ⁺¹ with the Markov parameters mₖ = C(E⁻¹A)ᵏE⁻¹B. The numerator is the
    // polynomial part of that series times the denominator.
    double[] bottom = {1},
        markov = new double[order()],
        x = pencil.solveMass(b.toColumns()[input]),
        row = c.toRows()[output];
    for (Complex pole : poles()) {
      bottom =
          pole.getImaginary() < 0
              ? bottom
              : Polynomials.multiply(bottom, PolynomialZeros.factor(pole));
    }
    for (int k = 0; k < markov.length; k++) {
      markov[k] = Vectors.dot(row, x);
      x = pencil.solveMass(pencil.a.times(x));
    }
    return TransferFunction.of(
        Arrays.copyOf(
            Polynomials.multiply(
                bottom, Vectors.concat(new double[] {d.get(output, input)}, markov)),
            bottom.length),
        bottom);
  }

  @Override
  public String toString() {
    return format("StateSpace(%d states, %d inputs, %d outputs)", order(), inputs(), outputs());
  }

  /** The system whose response is the transpose of this one's. */
  StateSpace dual() {
    return new StateSpace(
        new Pencil(pencil.a.transpose(), pencil.e.transpose()),
        c.transpose(),
        b.transpose(),
        d.transpose());
  }
}

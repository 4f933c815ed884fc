package dev.riesz.signal;

import dev.riesz.internal.KernelChoice;
import dev.riesz.internal.Qr;
import dev.riesz.internal.Vectors;
import dev.riesz.linear.Pseudoinverse;
import dev.riesz.operator.LinearOperator;
import dev.riesz.operator.Matrix;
import dev.riesz.operator.Operators;
import dev.riesz.operator.internal.QrFactored;
import dev.riesz.space.Coordinates;
import dev.riesz.space.EuclideanSpace;
import dev.riesz.space.HilbertSpace;
import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The best C for a model's A and B, and the derivative of the error that it leaves (Golub and
 * Pereyra's variable projection). All of that lies in the span of two scalar functions for each
 * state, so it is done on their coefficients in an orthonormal basis.
 */
final class ModalFit {
  private final H2Space space;
  private final ModalForm form;
  private final double[] x;
  private final double[] target;
  private final int length;

  /** The scalar functions: f for each state, and then h = f·s/d or its like. */
  private final Qr functions;

  private final int size;

  /** The states' responses to all inputs, in coefficients. */
  private final Pseudoinverse<double[], double[]> fit;

  private final LinearOperator<double[], double[]> states;
  final double[][] c;

  /** For each output, the coefficients of the error. */
  private final double[][] errors;

  /**
   * @param slopes whether to hold the functions that the derivative needs too
   */
  ModalFit(H2Space space, ModalForm form, double[] x, double[] target, boolean slopes) {
    this.space = space;
    this.form = form;
    this.x = x;
    this.target = target;
    this.length = 2 * space.sqrtWeights.length;
    this.size = (slopes ? 2 : 1) * form.order;
    double[][] columns = new double[size][length];
    form.blocks.forEach(block -> sample(block, columns, slopes));
    this.functions = KernelChoice.forSize(length, size).pivotedQr(columns, 0);
    double[][] responses = new double[form.order][];
    for (ModalForm.Block block : form.blocks) {
      for (int state = 0; state < block.size(); state++) {
        responses[block.first() + state] = response(block, state, rows(block), 0);
      }
    }
    this.states =
        LinearOperator.ofMatrix(
            EuclideanSpace.of(form.order),
            EuclideanSpace.of(size * form.inputs),
            Matrix.ofColumns(responses));
    double[] units =
        Vectors.map(states.matrix().orElseThrow().columnNorms(), norm -> norm > 0 ? 1 / norm : 0);
    this.balance = Operators.diagonal(states.domain(), units);
    this.fit = Pseudoinverse.of(states.compose(balance));
    this.data = split(reduce(target));
    this.c = Stream.of(data).map(y -> balance.apply(fit.apply(y))).toArray(double[][]::new);
    this.errors =
        IntStream.range(0, c.length)
            .mapToObj(i -> states.codomain().subtract(states.apply(c[i]), data[i]))
            .toArray(double[][]::new);
  }

  private final LinearOperator<double[], double[]> balance;
  private final double[][] data;

  private double[][] rows(ModalForm.Block block) {
    return IntStream.range(0, block.size())
        .mapToObj(state -> block.row(x, state))
        .toArray(double[][]::new);
  }

  /**
   * With d = s² + 2σs + ω²: f₀ = ω²/d, f₁ = ωs/d and hₖ = 2σs·fₖ/d. For one pole, f = σ/(s + σ) and
   * h = f².
   */
  private void sample(ModalForm.Block block, double[][] columns, boolean slopes) {
    double sigma = block.sigma(x), omega = block.omega(x);
    boolean pair = block.size() == 2;
    for (int k = 0; k < length / 2; k++) {
      double w = space.panels.frequencies[k] / (pair ? omega : sigma),
          re = pair ? (1 - w) * (1 + w) : 1,
          im = pair ? 2 * sigma / omega * w : w,
          square = re * re + im * im;
      double p = re / square, q = -im / square, u = pair ? -im * q : p, v = pair ? im * p : q;
      for (int state = 0; state < block.size(); state++) {
        double real = space.sqrtWeights[k] * (state == 0 ? p : -w * q),
            imaginary = space.sqrtWeights[k] * (state == 0 ? q : w * p);
        int j = block.first() + state;
        columns[j][2 * k] = real;
        columns[j][2 * k + 1] = imaginary;
        if (slopes) {
          columns[form.order + j][2 * k] = real * u - imaginary * v;
          columns[form.order + j][2 * k + 1] = real * v + imaginary * u;
        }
      }
    }
  }

  /** Adds a scalar function, times a factor and a row over the inputs. */
  private void add(double[] sum, int function, double factor, double[] row) {
    int at = 0;
    while (functions.source(at) != function) {
      at++;
    }
    double[] coefficients = functions.r()[at];
    for (int j = 0; j < row.length; j++) {
      for (int k = 0; k < Math.min(at + 1, functions.rank()); k++) {
        sum[j * size + k] += factor * row[j] * coefficients[k];
      }
    }
  }

  /** ω or σ times a row of (sI − A)⁻¹B; with a shift of the order, the same in h. */
  private double[] response(ModalForm.Block block, int state, double[][] b, int shift) {
    double[] sum = new double[size * form.inputs];
    int f = block.first() + shift;
    if (block.size() == 1) {
      add(sum, f, 1, b[0]);
      return sum;
    }
    add(sum, f + 1, 1, b[state]);
    add(sum, f, state == 0 ? -1 : 1, b[1 - state]);
    add(sum, f, state * 2 * block.sigma(x) / block.omega(x), b[1]);
    return sum;
  }

  /** The derivative of that response by one of its block's unknowns. */
  private double[] change(ModalForm.Block block, int state, int unknown) {
    double[][] b = rows(block);
    int f = block.first(), h = f + form.order;
    if (unknown >= block.size()) {
      double[][] unit = new double[block.size()][form.inputs];
      unit[unknown % block.size()] = block.inputs()[unknown / block.size()];
      return response(block, state, unit, 0);
    }
    double[] sum = Vectors.times(-1, response(block, state, b, form.order));
    if (block.size() == 1) {
      add(sum, f, 1, b[0]);
      return sum;
    }
    double ratio = 2 * block.sigma(x) / block.omega(x);
    double[] low =
        Vectors.combine(
            state == 0 ? -1 : 1, b[1 - state], state * ratio, b[1], new double[form.inputs]);
    if (unknown == 0) {
      add(sum, f, state * ratio, b[1]);
      return sum;
    }
    // By log ω, f₀ changes by 2h₀ + 2h₁/ratio, and f₁ by f₁ − 2h₀/ratio.
    sum = new double[sum.length];
    add(sum, h, 2, low);
    add(sum, h + 1, 2 / ratio, low);
    add(sum, f + 1, 1, b[state]);
    add(sum, h, -2 / ratio, b[state]);
    add(sum, f, -state * ratio, b[1]);
    return sum;
  }

  /** What each state was multiplied by. */
  double scale(ModalForm.Block block) {
    return block.size() == 1 ? block.sigma(x) : block.omega(x);
  }

  private double[] reduce(double[] response) {
    double[] all = new double[response.length / length * size];
    for (int entry = 0; entry < response.length / length; entry++) {
      System.arraycopy(
          functions.reduce(Arrays.copyOfRange(response, entry * length, (entry + 1) * length)),
          0,
          all,
          entry * size,
          functions.rank());
    }
    return all;
  }

  private double[] expand(double[] coefficients) {
    double[] response = space.zero();
    for (int entry = 0; entry < response.length / length; entry++) {
      System.arraycopy(
          functions.expand(
              Arrays.copyOfRange(coefficients, entry * size, entry * size + functions.rank()),
              length),
          0,
          response,
          entry * length,
          length);
    }
    return response;
  }

  private double[][] split(double[] all) {
    int each = all.length / space.outputs;
    return IntStream.range(0, space.outputs)
        .mapToObj(i -> Arrays.copyOfRange(all, i * each, (i + 1) * each))
        .toArray(double[][]::new);
  }

  /** The model's response less the target. */
  double[] error() {
    return space.subtract(
        expand(Stream.of(c).map(states::apply).flatMapToDouble(Arrays::stream).toArray()), target);
  }

  LinearOperator<double[], double[]> derivative() {
    double[][] columns = new double[x.length][];
    int each = size * form.inputs;
    for (ModalForm.Block block : form.blocks) {
      double[][] duals =
          IntStream.range(0, block.size())
              .mapToObj(
                  state ->
                      fit.applyAdjoint(
                          balance.apply(Vectors.unit(form.order, block.first() + state))))
              .toArray(double[][]::new);
      for (int unknown = 0; unknown < block.size() * form.inputs; unknown++) {
        double[] column = new double[each * c.length];
        columns[block.unknown(unknown)] = column;
        for (int state = 0; state < block.size(); state++) {
          double[] change = change(block, state, unknown),
              across = fit.adjointNullProjector().apply(change);
          for (int i = 0; i < c.length; i++) {
            double weight = c[i][block.first() + state], lean = Vectors.dot(change, errors[i]);
            for (int k = 0; k < each; k++) {
              column[i * each + k] += weight * across[k] - lean * duals[state][k];
            }
          }
        }
      }
    }
    return new Derivative(Matrix.ofColumns(columns));
  }

  private final class Derivative
      implements LinearOperator<double[], double[]>, QrFactored<double[]>, Coordinates<double[]> {
    private final Matrix coefficients;

    Derivative(Matrix coefficients) {
      this.coefficients = coefficients;
    }

    @Override
    public HilbertSpace<double[]> domain() {
      return EuclideanSpace.of(x.length);
    }

    @Override
    public HilbertSpace<double[]> codomain() {
      return space;
    }

    @Override
    public double[] apply(double[] v) {
      return expand(coefficients.times(v));
    }

    @Override
    public double[] applyAdjoint(double[] y) {
      return coefficients.transpose().times(reduce(space.requireMember(y, "the argument")));
    }

    @Override
    public Matrix coefficients() {
      return coefficients;
    }

    @Override
    public Coordinates<double[]> basis() {
      return this;
    }

    @Override
    public int dimension() {
      return coefficients.rowCount();
    }

    @Override
    public double[] toCoordinates(double[] y) {
      return reduce(y);
    }

    @Override
    public double[] fromCoordinates(double[] coordinates) {
      return expand(coordinates);
    }
  }
}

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
 * The least-squares C for a model's A and B, with the H₂ error that remains and its derivative by
 * the unknowns of A and B. This is Golub and Pereyra's variable projection, on which {@link
 * H2Error} rests.
 *
 * <p>The response of every state to every input is a combination of scalar functions of s, one for
 * each state, and its derivatives need one more for each state. For a block of two states with the
 * denominator d = s² + 2σs + ω², these are f₀ = ω²/d and f₁ = ωs/d, and hₖ = 2σs·fₖ/d. For a single
 * state they are f = σ/(s + σ) and h = f². One QR factorisation of their samples gives an
 * orthonormal basis. All further work is on coefficients in that basis, which are far fewer than
 * the frequencies.
 */
final class ModalFit {
  private final H2Space space;
  private final ModalForm form;
  private final double[] x;
  private final double[] target;

  /** The length of one sampled scalar function: a real and an imaginary part at each frequency. */
  private final int sampleLength;

  /** The QR factorisation of the sampled functions: an f for each state, and then the h. */
  private final Qr functions;

  /**
   * The number of scalar functions, which is also the number of coefficients for each pair of an
   * input and an output.
   */
  private final int basisSize;

  /** The pseudoinverse of {@link #states} after {@link #columnScaling}. */
  private final Pseudoinverse<double[], double[]> pseudoinverse;

  /** The matrix Φ whose column j holds the coefficients of state j's responses to all inputs. */
  private final LinearOperator<double[], double[]> states;

  /**
   * Scales the columns of Φ to unit norm, so that its numerical rank does not depend on their
   * sizes.
   */
  private final LinearOperator<double[], double[]> columnScaling;

  /** The rows of the best C, for states that are multiplied by {@link #scale}. */
  final double[][] c;

  /** For each output, the coefficients of the error. */
  private final double[][] errors;

  /**
   * Fits C to the target, for the A and B of the unknowns x.
   *
   * @param withDerivative whether to include the functions h, which {@link #derivative} needs
   */
  ModalFit(H2Space space, ModalForm form, double[] x, double[] target, boolean withDerivative) {
    this.space = space;
    this.form = form;
    this.x = x;
    this.target = target;
    this.sampleLength = 2 * space.sqrtWeights.length;
    this.basisSize = (withDerivative ? 2 : 1) * form.order;
    double[][] columns = new double[basisSize][sampleLength];
    form.blocks.forEach(block -> sample(block, columns, withDerivative));
    this.functions = KernelChoice.forSize(sampleLength, basisSize).pivotedQr(columns, 0);
    double[][] responses = new double[form.order][];
    for (ModalForm.Block block : form.blocks) {
      for (int state = 0; state < block.size(); state++) {
        responses[block.first() + state] = response(block, state, rowsOfB(block), 0);
      }
    }
    this.states =
        LinearOperator.ofMatrix(
            EuclideanSpace.of(form.order),
            EuclideanSpace.of(basisSize * form.inputs),
            Matrix.ofColumns(responses));
    double[] inverseNorms =
        Vectors.map(states.matrix().orElseThrow().columnNorms(), norm -> norm > 0 ? 1 / norm : 0);
    this.columnScaling = Operators.diagonal(states.domain(), inverseNorms);
    this.pseudoinverse = Pseudoinverse.of(states.compose(columnScaling));
    double[][] data = byOutput(toBasis(target));
    this.c =
        Stream.of(data)
            .map(y -> columnScaling.apply(pseudoinverse.apply(y)))
            .toArray(double[][]::new);
    this.errors =
        IntStream.range(0, c.length)
            .mapToObj(i -> states.codomain().subtract(states.apply(c[i]), data[i]))
            .toArray(double[][]::new);
  }

  private double[][] rowsOfB(ModalForm.Block block) {
    return IntStream.range(0, block.size())
        .mapToObj(state -> block.row(x, state))
        .toArray(double[][]::new);
  }

  /** Writes the weighted samples of a block's functions f, and if asked h, into their columns. */
  private void sample(ModalForm.Block block, double[][] columns, boolean withDerivative) {
    double sigma = block.sigma(x), omega = block.omega(x);
    boolean pair = block.size() == 2;
    for (int k = 0; k < sampleLength / 2; k++) {
      // Here w is the frequency in the block's own unit, and re + i·im is 1/f₀, or 1/f.
      double w = space.panels.frequencies[k] / (pair ? omega : sigma),
          re = pair ? (1 - w) * (1 + w) : 1,
          im = pair ? 2 * sigma / omega * w : w,
          square = re * re + im * im;
      // Then f₀ = p + iq, f₁ = iw·f₀, and each h is its f times u + iv.
      double p = re / square, q = -im / square, u = pair ? -im * q : p, v = pair ? im * p : q;
      for (int state = 0; state < block.size(); state++) {
        double real = space.sqrtWeights[k] * (state == 0 ? p : -w * q),
            imaginary = space.sqrtWeights[k] * (state == 0 ? q : w * p);
        int j = block.first() + state;
        columns[j][2 * k] = real;
        columns[j][2 * k + 1] = imaginary;
        if (withDerivative) {
          columns[form.order + j][2 * k] = real * u - imaginary * v;
          columns[form.order + j][2 * k + 1] = real * v + imaginary * u;
        }
      }
    }
  }

  /**
   * Adds factor·row[j] times the coefficients of one scalar function to the part of the sum that
   * belongs to input j, for each j.
   */
  private void addTerm(double[] sum, int function, double factor, double[] row) {
    int at = 0;
    while (functions.source(at) != function) {
      at++;
    }
    double[] coefficients = functions.r()[at];
    for (int j = 0; j < row.length; j++) {
      for (int k = 0; k < Math.min(at + 1, functions.rank()); k++) {
        sum[j * basisSize + k] += factor * row[j] * coefficients[k];
      }
    }
  }

  /**
   * Returns the coefficients of one state's row of (sI − A)⁻¹B, multiplied by {@link #scale}.
   *
   * @param b the block's rows of B
   * @param offset 0, or the model's order to put each function h in the place of its f
   */
  private double[] response(ModalForm.Block block, int state, double[][] b, int offset) {
    double[] sum = new double[basisSize * form.inputs];
    int f = block.first() + offset;
    if (block.size() == 1) {
      addTerm(sum, f, 1, b[0]);
      return sum;
    }
    addTerm(sum, f + 1, 1, b[state]);
    addTerm(sum, f, state == 0 ? -1 : 1, b[1 - state]);
    addTerm(sum, f, state * 2 * block.sigma(x) / block.omega(x), b[1]);
    return sum;
  }

  /**
   * Returns the derivative of a state's response by one of its block's unknowns. Those are log σ,
   * then log ω if there are two states, and then the free entries of B.
   */
  private double[] responseDerivative(ModalForm.Block block, int state, int unknown) {
    double[][] b = rowsOfB(block);
    int f = block.first(), h = f + form.order;
    if (unknown >= block.size()) {
      double[][] unit = new double[block.size()][form.inputs];
      unit[unknown % block.size()] = block.inputs()[unknown / block.size()];
      return response(block, state, unit, 0);
    }
    // By log σ, each fₖ of a pair changes by −hₖ, and the f of a single state by f − h.
    double[] sum = Vectors.times(-1, response(block, state, b, form.order));
    if (block.size() == 1) {
      addTerm(sum, f, 1, b[0]);
      return sum;
    }
    double ratio = 2 * block.sigma(x) / block.omega(x);
    double[] f0Row =
        Vectors.combine(
            state == 0 ? -1 : 1, b[1 - state], state * ratio, b[1], new double[form.inputs]);
    if (unknown == 0) {
      addTerm(sum, f, state * ratio, b[1]);
      return sum;
    }
    // By log ω, f₀ changes by 2h₀ + 2h₁/ratio, and f₁ by f₁ − 2h₀/ratio.
    sum = new double[sum.length];
    addTerm(sum, h, 2, f0Row);
    addTerm(sum, h + 1, 2 / ratio, f0Row);
    addTerm(sum, f + 1, 1, b[state]);
    addTerm(sum, h, -2 / ratio, b[state]);
    addTerm(sum, f, -state * ratio, b[1]);
    return sum;
  }

  /**
   * Returns the factor, σ or ω, by which a block's states are multiplied to make the functions f
   * dimensionless.
   */
  double scale(ModalForm.Block block) {
    return block.size() == 1 ? block.sigma(x) : block.omega(x);
  }

  /**
   * Projects each entry of a sampled response on the orthonormal basis, and returns the
   * coefficients.
   */
  private double[] toBasis(double[] response) {
    double[] all = new double[response.length / sampleLength * basisSize];
    for (int entry = 0; entry < response.length / sampleLength; entry++) {
      System.arraycopy(
          functions.reduce(
              Arrays.copyOfRange(response, entry * sampleLength, (entry + 1) * sampleLength)),
          0,
          all,
          entry * basisSize,
          functions.rank());
    }
    return all;
  }

  /** Returns the sampled response with these coefficients. */
  private double[] fromBasis(double[] coefficients) {
    double[] response = space.zero();
    for (int entry = 0; entry < response.length / sampleLength; entry++) {
      System.arraycopy(
          functions.expand(
              Arrays.copyOfRange(
                  coefficients, entry * basisSize, entry * basisSize + functions.rank()),
              sampleLength),
          0,
          response,
          entry * sampleLength,
          sampleLength);
    }
    return response;
  }

  private double[][] byOutput(double[] all) {
    int each = all.length / space.outputs;
    return IntStream.range(0, space.outputs)
        .mapToObj(i -> Arrays.copyOfRange(all, i * each, (i + 1) * each))
        .toArray(double[][]::new);
  }

  /** The model's response less the target. */
  double[] error() {
    return space.subtract(
        fromBasis(Stream.of(c).map(states::apply).flatMapToDouble(Arrays::stream).toArray()),
        target);
  }

  /**
   * Returns the derivative of the error. For one output with the row c of C and the error r = Φc −
   * y, Golub and Pereyra's formula is dr = (I − ΦΦ⁺)·dΦ·c − (Φ⁺)ᵀ·dΦᵀ·r.
   */
  LinearOperator<double[], double[]> derivative() {
    double[][] columns = new double[x.length][];
    int each = basisSize * form.inputs;
    for (ModalForm.Block block : form.blocks) {
      double[][] inverseRows =
          IntStream.range(0, block.size())
              .mapToObj(
                  state ->
                      pseudoinverse.applyAdjoint(
                          columnScaling.apply(Vectors.unit(form.order, block.first() + state))))
              .toArray(double[][]::new);
      for (int unknown = 0; unknown < block.size() * form.inputs; unknown++) {
        double[] column = new double[each * c.length];
        columns[block.unknown(unknown)] = column;
        for (int state = 0; state < block.size(); state++) {
          double[] change = responseDerivative(block, state, unknown),
              projected = pseudoinverse.adjointNullProjector().apply(change);
          for (int i = 0; i < c.length; i++) {
            double weight = c[i][block.first() + state], overlap = Vectors.dot(change, errors[i]);
            for (int k = 0; k < each; k++) {
              column[i * each + k] += weight * projected[k] - overlap * inverseRows[state][k];
            }
          }
        }
      }
    }
    return new Derivative(Matrix.ofColumns(columns));
  }

  /**
   * The derivative as the orthonormal basis times a small matrix, so that a solver can take its
   * linear steps on that matrix alone.
   */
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
      return fromBasis(coefficients.times(v));
    }

    @Override
    public double[] applyAdjoint(double[] y) {
      return coefficients.transpose().times(toBasis(space.requireMember(y, "the argument")));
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
      return toBasis(y);
    }

    @Override
    public double[] fromCoordinates(double[] coordinates) {
      return fromBasis(coordinates);
    }
  }
}

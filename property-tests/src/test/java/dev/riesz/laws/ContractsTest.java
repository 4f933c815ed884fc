package dev.riesz.laws;

import dev.riesz.autodiff.Autodiff;
import dev.riesz.autodiff.Real;
import dev.riesz.linear.Pseudoinverse;
import dev.riesz.operator.FrechetDifferentiable;
import dev.riesz.operator.GridOperators;
import dev.riesz.operator.LinearOperator;
import dev.riesz.space.Grid;
import dev.riesz.space.GridSpace;
import dev.riesz.space.HilbertSpace;
import java.util.Random;
import net.jqwik.api.Group;

/** Each contract, implemented as a user would. */
@SuppressWarnings("ClassCanBeStatic") // jqwik runs only inner classes as groups
class ContractsTest {
  private static final GridSpace H1 = Grid.ofNodes(0, 0.1, 0.15, 0.5, 0.9, 1).h1();

  @Group
  class OfASpace implements SpaceContract<double[]> {
    @Override
    public HilbertSpace<double[]> space() {
      return H1;
    }
  }

  @Group
  class OfAnOperator implements OperatorContract<double[], double[]> {
    @Override
    public LinearOperator<double[], double[]> operator() {
      return GridOperators.volterra(H1, H1.grid().l2(), (t, s) -> Math.exp(s - t));
    }
  }

  @Group
  class OfAPseudoinverse implements PseudoinverseContract<double[], double[]> {
    @Override
    public LinearOperator<double[], double[]> operator() {
      return GridOperators.difference(H1);
    }

    @Override
    public LinearOperator<double[], double[]> invert(LinearOperator<double[], double[]> a) {
      return Pseudoinverse.of(a);
    }
  }

  @Group
  class OfAProjector implements ProjectorContract<double[]> {
    @Override
    public LinearOperator<double[], double[]> projector() {
      return Pseudoinverse.of(GridOperators.sampling(H1, 0.3, 0.7)).nullProjector();
    }
  }

  @Group
  class OfADerivative implements DerivativeContract<double[], double[]> {
    @Override
    public FrechetDifferentiable<double[], double[]> map() {
      return Autodiff.pointwise(H1, Real::exp);
    }

    @Override
    public double[] point(Random random) {
      return Cases.gaussian(random, H1.dimension(), 1);
    }
  }
}

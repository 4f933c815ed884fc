package dev.riesz;

import static com.tngtech.archunit.base.DescribedPredicate.not;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.belongToAnyOf;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAnyPackage;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import dev.riesz.linear.internal.LinearStep;
import dev.riesz.linear.internal.NonFiniteOperator;
import dev.riesz.operator.LinearOperator;
import dev.riesz.operator.internal.Entries;
import dev.riesz.signal.TransferFunction;
import dev.riesz.signal.internal.Lags;
import dev.riesz.solve.Problem;
import dev.riesz.solve.Solver;
import dev.riesz.solve.StopReason;
import dev.riesz.solve.internal.model.Bounds;
import dev.riesz.space.ArraySpace;
import dev.riesz.space.Grid;
import dev.riesz.space.internal.Metric;
import dev.riesz.space.internal.Stencils;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  private static final JavaClasses CLASSES =
      new ClassFileImporter()
          .importUrl(Solver.class.getProtectionDomain().getCodeSource().getLocation());

  private static final List<List<String>> LAYERS =
      List.of(
          List.of("internal"),
          List.of("space"),
          List.of("operator"),
          List.of("autodiff", "linear"),
          List.of("solve"),
          List.of("signal", "control", "commons"),
          List.of("function"),
          List.of("formula", "identify"));

  @Test
  void eachPackageUsesOnlyThoseBeforeIt() {
    List<String> notBefore = new ArrayList<>(LAYERS.stream().flatMap(List::stream).toList());
    assertThat(CLASSES)
        .isNotEmpty()
        .allMatch(c -> notBefore.stream().anyMatch(c.getPackageName().substring(10)::startsWith));
    for (List<String> layer : LAYERS) {
      for (String name : layer) {
        String[] banned =
            notBefore.stream()
                .filter(n -> !n.equals(name))
                .map(n -> "dev.riesz." + n + "..")
                .toArray(String[]::new);
        noClasses()
            .that()
            .resideInAPackage("dev.riesz." + name + "..")
            .should()
            .dependOnClassesThat()
            .resideInAnyPackage(banned)
            .allowEmptyShould(true)
            .check(CLASSES);
      }
      notBefore.removeAll(layer);
    }
  }

  /**
   * The packages below a parent are exactly these, and none uses one that comes after it. The empty
   * name stands for the parent itself.
   */
  private static void roomsAreInOrder(String parent, String... names) {
    List<String> rooms =
        Stream.of(names)
            .map(name -> "dev.riesz." + parent + (name.isEmpty() ? "" : "." + name))
            .toList();
    assertThat(
            CLASSES.stream()
                .map(JavaClass::getPackageName)
                .filter(p -> p.startsWith("dev.riesz." + parent + "."))
                .distinct())
        .containsExactlyInAnyOrderElementsOf(
            rooms.stream().filter(room -> !room.endsWith(parent)).toList());
    for (int k = 0; k + 1 < rooms.size(); k++) {
      noClasses()
          .that()
          .resideInAPackage(rooms.get(k))
          .should()
          .dependOnClassesThat()
          .resideInAnyPackage(rooms.subList(k + 1, rooms.size()).toArray(String[]::new))
          .check(CLASSES);
    }
  }

  @Test
  void theRoomsOfSolveAreInOrderAndUseNoNamedSolver() {
    roomsAreInOrder(
        "solve.internal",
        "model",
        "loop",
        "verdict",
        "descent",
        "flow",
        "l1",
        "continuation",
        "search");
    noClasses()
        .that()
        .resideInAPackage("dev.riesz.solve.internal..")
        .should()
        .dependOnClassesThat()
        .areAssignableTo(Solver.class)
        .check(CLASSES);
  }

  @Test
  void theRoutesOfTheLinearStepAreInOrderAndKnowNothingOfTheRouter() {
    roomsAreInOrder("linear.internal", "krylov", "dense", "sparse", "l1");
    noClasses()
        .that()
        .resideInAPackage("dev.riesz.linear.internal.*")
        .should()
        .dependOnClassesThat(
            resideInAnyPackage("dev.riesz.linear", "dev.riesz.linear.internal")
                .and(not(belongToAnyOf(LinearStep.class, NonFiniteOperator.class))))
        .check(CLASSES);
  }

  @Test
  void theIntegratorKnowsNothingOfFormulasAndTapes() {
    roomsAreInOrder("autodiff", "internal.elementary", "internal.ode", "");
  }

  @Test
  void theRoomsOfFunctionAreInOrder() {
    roomsAreInOrder("function.internal", "basis", "collocation", "refinement");
  }

  @Test
  void theRoomsOfFormulaAreInOrder() {
    roomsAreInOrder(
        "formula",
        "internal.syntax",
        "internal.graph",
        "internal.block",
        "internal.model",
        "internal.start",
        "");
  }

  @Test
  void theSearchesOfIdentifyUseNeitherEachOtherNorItsPublicTypes() {
    roomsAreInOrder(
        "identify", "internal", "internal.time", "internal.frequency", "", "internal.advice");
    roomsAreInOrder(
        "identify", "internal", "internal.frequency", "internal.time", "", "internal.advice");
  }

  @Test
  void everyPackageSaysWhatBelongsInIt() {
    assertThat(CLASSES.stream().map(JavaClass::getPackage).distinct())
        .allMatch(p -> p.tryGetPackageInfo().isPresent());
  }

  @Test
  void noClassIsNamedLikeATest() {
    noClasses().should().haveSimpleNameEndingWith("Test").check(CLASSES);
  }

  @Test
  void onlyTheJudgeGrantsARootOrAStationaryPoint() {
    // A Termination and the loop's switch on it read these reasons, and make neither.
    noClasses()
        .that()
        .resideInAPackage("dev.riesz.solve.internal..")
        .and()
        .resideOutsideOfPackages("..verdict", "..search") // the search only reads verdicts
        .and()
        .haveNameNotMatching(".*(Termination|SolverLoop.1)")
        .should()
        .accessField(StopReason.class, "ROOT")
        .orShould()
        .accessField(StopReason.class, "STATIONARY_POINT")
        .check(CLASSES);
  }

  @Test
  void noHelperAndTheTypeThatItServesUseEachOther() {
    Map.<Class<?>, Class<?>>of(
            Lags.class, TransferFunction.class,
            Stencils.class, Grid.class,
            Metric.class, ArraySpace.class,
            Problem.class, Bounds.class,
            LinearOperator.class, Entries.class)
        .forEach(
            (user, used) ->
                noClasses()
                    .that()
                    .belongToAnyOf(user)
                    .should()
                    .dependOnClassesThat()
                    .belongToAnyOf(used)
                    .check(CLASSES));
  }
}

package dev.riesz;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import dev.riesz.signal.TransferFunction;
import dev.riesz.signal.internal.Lags;
import dev.riesz.solve.Solver;
import dev.riesz.solve.StopReason;
import dev.riesz.space.Grid;
import dev.riesz.space.internal.Stencils;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  private static final List<List<String>> LAYERS =
      List.of(
          List.of("internal"),
          List.of("space"),
          List.of("operator"),
          List.of("autodiff", "linear"),
          List.of("solve"),
          List.of("signal", "control", "commons"),
          List.of("identify"));

  @Test
  void eachPackageUsesOnlyThoseBeforeIt() {
    var classes =
        new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .importPackages("dev.riesz");
    List<String> notBefore = new ArrayList<>(LAYERS.stream().flatMap(List::stream).toList());
    assertThat(classes)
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
            .check(classes);
      }
      notBefore.removeAll(layer);
    }
  }

  @Test
  void theRoomsOfSolveAreInOrderAndUseNoNamedSolver() {
    var classes =
        new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .importPackages("dev.riesz.solve");
    List<String> rooms =
        Stream.of("model", "loop", "verdict", "descent", "flow", "l1")
            .map(room -> "dev.riesz.solve.internal." + room)
            .toList();
    assertThat(
            classes.stream()
                .map(c -> c.getPackageName())
                .filter(p -> p.contains("internal"))
                .distinct())
        .containsExactlyInAnyOrderElementsOf(rooms);
    for (int k = 0; k + 1 < rooms.size(); k++) {
      noClasses()
          .that()
          .resideInAPackage(rooms.get(k))
          .should()
          .dependOnClassesThat()
          .resideInAnyPackage(rooms.subList(k + 1, rooms.size()).toArray(String[]::new))
          .check(classes);
    }
    noClasses()
        .that()
        .resideInAPackage("..internal..")
        .should()
        .dependOnClassesThat()
        .areAssignableTo(Solver.class)
        .check(classes);
  }

  @Test
  void onlyTheJudgeGrantsARootOrAStationaryPoint() {
    var classes =
        new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .importPackages("dev.riesz.solve.internal");
    // A Termination and the loop's switch on it read these reasons, and make neither.
    noClasses()
        .that()
        .resideOutsideOfPackage("..verdict")
        .and()
        .haveNameNotMatching(".*(Termination|SolverLoop.1)")
        .should()
        .accessField(StopReason.class, "ROOT")
        .orShould()
        .accessField(StopReason.class, "STATIONARY_POINT")
        .check(classes);
  }

  @Test
  void helpersDoNotUseTheTypesThatTheyServe() {
    var classes = new ClassFileImporter().importClasses(Lags.class, Stencils.class);
    noClasses()
        .should()
        .dependOnClassesThat()
        .belongToAnyOf(TransferFunction.class, Grid.class)
        .check(classes);
  }
}

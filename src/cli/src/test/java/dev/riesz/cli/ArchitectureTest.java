package dev.riesz.cli;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  private static final JavaClasses CLASSES =
      new ClassFileImporter()
          .importUrl(Main.class.getProtectionDomain().getCodeSource().getLocation());

  /** Each room, with all that it may use. */
  private static final Map<String, List<String>> ROOMS =
      Map.ofEntries(
          Map.entry("file", List.of()),
          Map.entry("plot", List.of("file")),
          Map.entry("text", List.of()),
          Map.entry("table", List.of("text")),
          Map.entry("binary", List.of("file", "text", "table")),
          Map.entry("command", List.of("file", "plot", "text", "table", "binary")),
          Map.entry("equations", List.of("command")),
          Map.entry("fit", List.of("plot", "table", "command", "equations")),
          Map.entry("solve", List.of("file", "plot", "command", "equations")),
          Map.entry("identify", List.of("file", "plot", "table", "command")),
          Map.entry("reduce", List.of("file", "plot", "binary", "command")),
          Map.entry("cli", List.of("command", "fit", "solve", "identify", "reduce")));

  private static String room(JavaClass c) {
    return c.getPackageName().substring(c.getPackageName().lastIndexOf('.') + 1);
  }

  @Test
  void eachRoomUsesOnlyThoseThatItMay() {
    assertThat(CLASSES.stream().map(ArchitectureTest::room).distinct())
        .containsExactlyInAnyOrderElementsOf(ROOMS.keySet());
    assertThat(CLASSES.stream().flatMap(c -> c.getDirectDependenciesFromSelf().stream()))
        .filteredOn(use -> use.getTargetClass().getPackageName().startsWith("dev.riesz.cli"))
        .filteredOn(use -> !room(use.getTargetClass()).equals(room(use.getOriginClass())))
        .filteredOn(
            use -> !ROOMS.get(room(use.getOriginClass())).contains(room(use.getTargetClass())))
        .isEmpty();
  }

  @Test
  void everyRoomSaysWhatBelongsInIt() {
    assertThat(CLASSES.stream().map(JavaClass::getPackage).distinct())
        .allMatch(p -> p.tryGetPackageInfo().isPresent());
  }

  @Test
  void numericsAreLeftToTheLibrary() {
    noClasses()
        .should()
        .dependOnClassesThat()
        .haveNameMatching("org\\.ejml\\..*|org\\.apache\\.commons\\.math3\\.(?!complex).*")
        .check(CLASSES);
  }
}

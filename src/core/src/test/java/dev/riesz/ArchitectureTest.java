package dev.riesz;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.ArrayList;
import java.util.List;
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
}

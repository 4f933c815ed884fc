package dev.riesz.laws;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;

/** Every law in spec/ names a test, and every test that a page names exists. */
class SpecTest {
  private static final Pattern COMMENT = Pattern.compile("(?ms)^\\s*(//[^\\n]*|/\\*.*?\\*/)");
  private static final Pattern TEST =
      Pattern.compile(
          "(?s)@(?:Test|TestFactory|ParameterizedTest|RepeatedTest|Property|Example)\\b.*?(?:void|Dynamic\\w+>)\\s+(\\w+)\\(");
  private static final Pattern LAWS = Pattern.compile("(?ms)^#+ Laws\\b.*?(?=^#|\\z)");
  private static final Pattern ITEM =
      Pattern.compile("(?ms)^\\d+\\. .*?(?=^\\d+\\. |\\n\\n\\S|\\z)");
  private static final Pattern NAME = Pattern.compile("`([A-Z]\\w*\\.[a-z]\\w*)`");

  private static Stream<String> matches(Pattern pattern, int group, String text) {
    return pattern.matcher(text).results().map(match -> match.group(group));
  }

  private static Stream<String> testsIn(String className, String source) {
    return matches(TEST, 1, COMMENT.matcher(source).replaceAll(""))
        .map(method -> className + "." + method);
  }

  /** A law may also name library methods, so only classes that end in Test count as tests. */
  private static List<String> faults(String page, Set<String> tests) {
    Stream<String> missing =
        matches(NAME, 1, page)
            .filter(name -> name.contains("Test.") && !tests.contains(name))
            .map(name -> "no such test: " + name);
    Stream<String> untested =
        matches(LAWS, 0, page)
            .flatMap(section -> matches(ITEM, 0, section))
            .filter(
                law ->
                    matches(NAME, 1, law)
                        .noneMatch(name -> name.contains("Test.") || tests.contains(name)))
            .map(law -> "names no test: " + law.strip());
    return Stream.concat(missing, untested).toList();
  }

  @TestFactory
  Stream<DynamicTest> everyLawNamesATestThatExists() {
    Set<String> tests =
        Repository.testSources().stream()
            .flatMap(
                file ->
                    testsIn(
                        file.getFileName().toString().replace(".java", ""), Repository.read(file)))
            .collect(Collectors.toSet());
    List<Path> pages = Repository.files(Path.of("spec"), ".md");
    assertThat(pages).isNotEmpty();
    return pages.stream()
        .map(
            page ->
                dynamicTest(
                    page.getFileName().toString(),
                    () ->
                        assertThat(faults(Repository.read(page), tests)).as("%s", page).isEmpty()));
  }

  @Test
  void missingTestsAreFound() {
    String source = "@Test void real() {}\nvoid helper() {}\n// @Test void gone() {}";
    Set<String> tests = testsIn("ATest", source).collect(Collectors.toSet());
    String page =
        "## Laws\n\n1. One.\n   `ATest.real`\n2. `ATest.helper`, `ATest.gone`\n3. Bare.\n";
    assertThat(faults(page, tests))
        .containsExactly(
            "no such test: ATest.helper", "no such test: ATest.gone", "names no test: 3. Bare.");
  }
}

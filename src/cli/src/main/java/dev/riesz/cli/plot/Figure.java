package dev.riesz.cli.plot;

import dev.riesz.cli.internal.file.WholeFile;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/**
 * A title over a stack of panels.
 *
 * <pre>{@code
 * var figure = new Figure("Step response");
 * figure.panel("time", "speed").points("data", t, y).line("model", t, fitted);
 * figure.save(Path.of("fit.svg"));
 * }</pre>
 */
public final class Figure {
  // The layout, in pixels.
  static final int WIDTH = 960;
  private static final int TITLE_HEIGHT = 40;
  private static final int TITLE_BASELINE = 27;
  private static final int TITLE_FONT = 16;
  private static final int BOTTOM_MARGIN = 6;

  /** The characters of a title that fit across the figure. */
  private static final int MAX_TITLE_LENGTH = 100;

  private final String title;
  private final List<Panel> panels = new ArrayList<>();

  /** Starts a figure with no panels. */
  public Figure(String title) {
    this.title = title;
  }

  /** Adds a panel below the others, and returns it. Either label may be empty. */
  public Panel panel(String xLabel, String yLabel) {
    var panel = new Panel(xLabel, yLabel);
    panels.add(panel);
    return panel;
  }

  /**
   * Checks, before any long work, that a figure could be saved under this name.
   *
   * @throws IllegalArgumentException unless it ends in .png or .svg and its folder can be written
   */
  public static void checkTarget(Path file) {
    if (!hasExtension(file, ".png") && !hasExtension(file, ".svg")) {
      throw new IllegalArgumentException("the plot " + file + " must end in .png or .svg");
    }
    WholeFile.check(file, "plot");
  }

  /**
   * Writes PNG or SVG, by the extension. The file appears whole or not at all.
   *
   * @throws IOException also if PNG is asked for on a machine with no fonts
   */
  public void save(Path file) throws IOException {
    checkTarget(file);
    WholeFile.write(
        file, hasExtension(file, ".png") ? png() : draw(new SvgCanvas(WIDTH, height())));
  }

  private byte[] png() throws IOException {
    if (System.getProperty("java.awt.headless") == null) {
      System.setProperty("java.awt.headless", "true");
    }
    Canvas canvas;
    try {
      canvas = new PngCanvas(WIDTH, height());
    } catch (LinkageError | InternalError | RuntimeException e) {
      throw new IOException(
          "PNG needs fonts and Java's graphics libraries, which could not be loaded; save as .svg,"
              + " or install fontconfig and a font",
          e);
    }
    return draw(canvas);
  }

  private int height() {
    return TITLE_HEIGHT + panels.stream().mapToInt(Panel::totalHeight).sum() + BOTTOM_MARGIN;
  }

  private byte[] draw(Canvas canvas) throws IOException {
    canvas.text(
        Canvas.shorten(title, MAX_TITLE_LENGTH),
        WIDTH / 2.0,
        TITLE_BASELINE,
        TITLE_FONT,
        0.5,
        false);
    int top = TITLE_HEIGHT;
    for (Panel panel : panels) {
      panel.draw(canvas, top, WIDTH);
      top += panel.totalHeight();
    }
    return canvas.bytes();
  }

  private static boolean hasExtension(Path file, String extension) {
    return file.toString().toLowerCase(Locale.ROOT).endsWith(extension);
  }
}

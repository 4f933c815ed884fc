package dev.riesz.cli.plot;

import java.io.IOException;
import java.util.List;

/**
 * The drawing operations that a figure needs, which each file format implements. Coordinates are
 * pixels from the top left, and colours are 0xRRGGBB.
 */
interface Canvas {
  int TEXT_COLOUR = 0x222222;
  float AREA_OPACITY = 0.18f;

  record Point(double x, double y) {}

  void line(List<Point> points, int rgb, double width, boolean dashed);

  /** Fills a polygon with a translucent colour, so that overlapping areas all show. */
  void area(List<Point> corners, int rgb);

  void dots(List<Point> points, int rgb, double radius);

  /**
   * Draws plain text on a baseline.
   *
   * @param anchor the fraction of the text's width that lies before the point: 0, 0.5 or 1
   * @param upward whether it reads from bottom to top
   */
  void text(String text, double x, double y, int size, double anchor, boolean upward);

  /** Ends the drawing, and returns the content of the file. */
  byte[] bytes() throws IOException;

  default void segment(double x0, double y0, double x1, double y1, int rgb, double width) {
    line(List.of(new Point(x0, y0), new Point(x1, y1)), rgb, width, /* dashed= */ false);
  }

  static String shorten(String text, int maxLength) {
    return text.length() <= maxLength ? text : text.substring(0, maxLength - 1) + "…";
  }
}

package dev.riesz.cli.plot;

import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Locale;

/** Writes SVG, which needs no fonts until it is viewed. */
final class SvgCanvas implements Canvas {
  private final StringBuilder svg = new StringBuilder();

  SvgCanvas(int width, int height) {
    add("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
    add(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%d\" height=\"%d\" viewBox=\"0 0 %d %d\""
            + " font-family=\"sans-serif\">\n",
        width, height, width, height);
    add("<rect width=\"%d\" height=\"%d\" fill=\"white\"/>\n", width, height);
  }

  @Override
  public void line(List<Point> points, int rgb, double width, boolean dashed) {
    add(
        "<polyline fill=\"none\" stroke=\"#%06x\" stroke-width=\"%.1f\" stroke-linejoin=\"round\"",
        rgb, width);
    svg.append(dashed ? " stroke-dasharray=\"7 5\"" : "").append(" points=\"");
    points.forEach(p -> add("%.1f,%.1f ", p.x(), p.y()));
    add("\"/>\n");
  }

  @Override
  public void area(List<Point> corners, int rgb) {
    add("<polygon fill=\"#%06x\" fill-opacity=\"%.2f\" points=\"", rgb, AREA_OPACITY);
    corners.forEach(p -> add("%.1f,%.1f ", p.x(), p.y()));
    add("\"/>\n");
  }

  @Override
  public void dots(List<Point> points, int rgb, double radius) {
    add("<g fill=\"#%06x\">\n", rgb);
    points.forEach(
        p -> add("<circle cx=\"%.1f\" cy=\"%.1f\" r=\"%.1f\"/>\n", p.x(), p.y(), radius));
    add("</g>\n");
  }

  @Override
  public void text(String text, double x, double y, int size, double anchor, boolean upward) {
    add(
        "<text transform=\"translate(%.1f,%.1f)%s\" font-size=\"%d\" text-anchor=\"%s\""
            + " fill=\"#%06x\">%s</text>\n",
        x,
        y,
        upward ? " rotate(-90)" : "",
        size,
        anchor == 0 ? "start" : anchor == 1 ? "end" : "middle",
        TEXT_COLOUR,
        escape(text));
  }

  @Override
  public byte[] bytes() {
    return (svg + "</svg>\n").getBytes(StandardCharsets.UTF_8);
  }

  /** Escapes markup, and replaces control characters and others that XML forbids by spaces. */
  private static String escape(String text) {
    return text.replace("&", "&amp;")
        .replace("<", "&lt;")
        .replace(">", "&gt;")
        .replaceAll("[\\p{Cc}\\p{Cs}\\x{FFFE}\\x{FFFF}]", " ");
  }

  @SuppressWarnings("AnnotateFormatMethod") // The annotation is not a dependency.
  private void add(String format, Object... arguments) {
    svg.append(String.format(Locale.ROOT, format, arguments));
  }
}

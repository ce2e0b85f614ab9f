/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Checks of where pixels lie: the colour filter, flips and windows. */

#include "config.h"

#include "checks.h"

#include <math.h>

#define MIN_TELLING_PATCHES 12
#define MIN_COLOURED_PATCHES 6

#define MAX_SHIFT 8
#define BLOCK_SIZE 4 /* a whole tile of any colour filter */
#define N_BLOCKS_A_SIDE 24
#define MIN_WINDOW_SIZE 32
#define MAX_MOVED_PATCHES 2
#define NO_DETAIL \
  "The middle of the scene has too little detail. Focus on a printed page."
#define MOVES "Something moves in the middle of the scene. Keep it still."

typedef enum {
  GREENS_NOWHERE,
  GREENS_FIRST, /* as in GRBG and GBRG */
  GREENS_SECOND,
} Greens;

/* A frame with the reference's exposure, from a new stream. */
static CheckFrame *
restart (CheckSession *session, const GstStructure *format)
{
  CheckScene *scene = &session->scene;
  CheckShot shot;

  check_camera_start (session->camera, format, FALSE);
  check_scene_shoot (scene, scene->reference.exposure_us, 1, 1, &shot);
  return check_camera_pull_undamaged (session->camera);
}

/* Only a colour filter makes one diagonal of a tile differ while the other is
 * even: an edge in the scene changes both. */
static Greens
find_greens (const CheckScene *scene, CheckFrame *frame)
{
  CheckPatch patches[CHECK_N_PATCHES];
  gdouble signal = check_patches_get_signal (scene->reference.patches,
      scene->dark.patches, 0.75);
  guint n_first = 0, n_second = 0;

  check_frame_get_patches (frame, patches);
  for (guint i = 0; i < CHECK_N_PATCHES; i++) {
    const gdouble *phases = patches[i].phases;
    gdouble first = fabs (phases[0] - phases[3]);
    gdouble second = fabs (phases[1] - phases[2]);

    n_first += second > 0.15 * signal && first < second / 5;
    n_second += first > 0.15 * signal && second < first / 5;
  }
  if (n_first >= MAX (MIN_COLOURED_PATCHES, 4 * n_second))
    return GREENS_FIRST;
  return n_second >= MAX (MIN_COLOURED_PATCHES, 4 * n_first) ? GREENS_SECOND
                                                             : GREENS_NOWHERE;
}

static CheckResult
judge_color_filter (const CheckScene *scene, CheckFrame *frame)
{
  const gchar *format = gst_structure_get_string (frame->caps, "format");
  Greens greens = find_greens (scene, frame);

  if (gst_structure_has_name (frame->caps, "video/x-rgbir"))
    return NOT_MEASURABLE ("An unknown scene cannot tell one RGB-IR pattern "
                           "from another.");
  if (!gst_structure_has_name (frame->caps, "video/x-bayer"))
    return greens == GREENS_NOWHERE
        ? PASS ("mono, and the picture shows no mosaic")
        : FAIL ("The caps are mono, but the picture has a mosaic. Set "
                "color-filter=%s.",
              greens == GREENS_FIRST ? "grbg or gbrg" : "bggr or rggb");
  if (greens == GREENS_NOWHERE)
    return NOT_MEASURABLE ("The picture shows no mosaic. Show it something "
                           "colourful, or for a mono part set "
                           "color-filter=mono.");
  if ((greens == GREENS_FIRST) == (format[0] == 'g'))
    return PASS ("the greens lie as in %.4s", format);
  return FAIL ("The greens do not lie as in %.4s. Try another color-filter.",
      format);
}

CheckResult
check_color_filter (CheckSession *session, const gchar *unused)
{
  CheckScene *scene = &session->scene;
  g_autoptr (CheckFrame) frame = NULL;
  CheckShot shot;

  check_scene_shoot (scene, scene->reference.exposure_us, 1, 1, &shot);
  frame = check_camera_pull_undamaged (session->camera);
  return frame ? judge_color_filter (scene, frame) : CAMERA_FAILED;
}

static CheckResult
judge_flip (CheckSession *session, const gchar *property, CheckFrame *before,
    CheckFrame *after, CheckFrame *restored)
{
  const CheckScene *scene = &session->scene;
  guint mirror = (CHECK_GRID - 1) * (property[0] == 'h' ? 1 : CHECK_GRID);
  gdouble margin = 0.1 *
      check_patches_get_signal (scene->reference.patches, scene->dark.patches,
          0.75);
  CheckPatch old[CHECK_N_PATCHES], new[CHECK_N_PATCHES], back[CHECK_N_PATCHES];
  gboolean is_still[CHECK_N_PATCHES];
  guint n_telling = 0, n_flipped = 0, n_unchanged = 0;
  const gchar *refusal = check_camera_find_refusal (session->camera, property);
  CheckResult colors;

  if (refusal)
    return NOT_MEASURABLE ("%s", refusal);
  check_frame_get_patches (before, old);
  check_frame_get_patches (after, new);
  check_frame_get_patches (restored, back);
  for (guint i = 0; i < CHECK_N_PATCHES; i++)
    is_still[i] = fabs (old[i].mean - back[i].mean) < margin / 2 &&
        fabs (old[i].mean - scene->reference.patches[i].mean) < margin / 2;
  for (guint i = 0; i < CHECK_N_PATCHES; i++) {
    gdouble asymmetry = fabs (old[i].mean - old[i ^ mirror].mean);

    if (asymmetry < margin || !is_still[i] || !is_still[i ^ mirror])
      continue;
    n_telling++;
    n_flipped += fabs (new[i].mean - old[i ^ mirror].mean) < asymmetry / 3;
    n_unchanged += fabs (new[i].mean - old[i].mean) < asymmetry / 3;
  }
  if (n_telling < MIN_TELLING_PATCHES)
    return NOT_MEASURABLE (
        "The scene is too even or symmetric. Put something still "
        "in one corner.");
  if (n_flipped < 0.6 * n_telling)
    return FAIL ("%s The driver writes a register that this chip reads "
                 "otherwise. Flip downstream with videoflip, and please report "
                 "it.",
        n_unchanged > n_flipped
            ? "The picture does not turn over."
            : "The picture changes, but is no mirror image.");

  /* A filter that is wrong both ways is the colour check's to report. */
  colors = judge_color_filter (scene, before);
  g_free (colors.text);
  if (colors.verdict == CHECK_PASS) {
    colors = judge_color_filter (scene, after);
    if (colors.verdict == CHECK_FAIL)
      return colors;
    g_free (colors.text);
  }
  return PASS ("%u of %u telling patches changed places", n_flipped, n_telling);
}

/* An upload may have flipped the picture, which only the meta tells. */
static void
set_flip (CheckCamera *camera, const gchar *property, const CheckFrame *frame,
    gboolean is_opposite)
{
  check_camera_set_number (camera, property,
      (check_frame_get (frame, property) == 1) != is_opposite);
}

CheckResult
check_flip (CheckSession *session, const gchar *property)
{
  CheckCamera *camera = session->camera;
  g_autoptr (CheckFrame) before = restart (session, session->format);
  g_autoptr (CheckFrame) after = NULL;
  g_autoptr (CheckFrame) restored = NULL;
  CheckResult result;

  if (!before)
    return CAMERA_FAILED;
  check_camera_stop (camera);
  set_flip (camera, property, before, TRUE);
  after = restart (session, session->format);
  check_camera_stop (camera);
  set_flip (camera, property, before, FALSE);
  restored = restart (session, session->format);
  if (!after || !restored)
    return CAMERA_FAILED;
  result = judge_flip (session, property, before, after, restored);
  session->n_working_flips += result.verdict == CHECK_PASS;
  return result;
}

/* The mean of a block, placed as in the unflipped picture. */
static gdouble
get_block (CheckFrame *frame, gboolean hflip, gboolean vflip, guint x, guint y)
{
  guint left = hflip ? frame->width - BLOCK_SIZE - x : x;
  guint top = vflip ? frame->height - BLOCK_SIZE - y : y;
  guint sum = 0;

  for (guint i = 0; i < BLOCK_SIZE * BLOCK_SIZE; i++)
    sum += check_frame_get_count (frame, left + i % BLOCK_SIZE,
        top + i / BLOCK_SIZE);
  return (gdouble) sum / (BLOCK_SIZE * BLOCK_SIZE * frame->full_scale);
}

/* How ill the window fits the whole frame at `left`, `top`. Each block counts
 * for `limit` at most, so that something moving cannot decide. */
static gdouble
get_misfit (CheckFrame *whole, CheckFrame *window, gint left, gint top,
    gdouble limit)
{
  gboolean flips[] = { check_frame_get (whole, "hflip") == 1,
    check_frame_get (whole, "vflip") == 1,
    check_frame_get (window, "hflip") == 1,
    check_frame_get (window, "vflip") == 1 };
  guint margin = MAX_SHIFT, room = 2 * MAX_SHIFT + BLOCK_SIZE;
  guint n_blocks = N_BLOCKS_A_SIDE * N_BLOCKS_A_SIDE;
  gdouble sum = 0;

  /* Each block has its own row and column, so that no straight edge hides. */
  for (guint i = 0; i < n_blocks; i++) {
    guint transposed =
        i % N_BLOCKS_A_SIDE * N_BLOCKS_A_SIDE + i / N_BLOCKS_A_SIDE;
    guint x = margin + (window->width - room) * transposed / n_blocks;
    guint y = margin + (window->height - room) * i / n_blocks;

    sum += fmin (limit,
        fabs (get_block (window, flips[2], flips[3], x, y) -
            get_block (whole, flips[0], flips[1], left + x, top + y)));
  }
  return sum / n_blocks;
}

static gboolean
is_even (const CheckScene *scene)
{
  const CheckPatch *lit = scene->reference.patches, *dark = scene->dark.patches;

  return check_patches_get_signal (lit, dark, 0.05) >
      0.9 * check_patches_get_signal (lit, dark, 0.95);
}

static CheckResult
judge_window (CheckScene *scene, CheckFrame *whole, CheckFrame *window)
{
  gdouble binning = check_frame_get (whole, "binning");
  gdouble left = (check_frame_get (window, "offset-x") -
                     check_frame_get (whole, "offset-x")) /
      binning;
  gdouble top = (check_frame_get (window, "offset-y") -
                    check_frame_get (whole, "offset-y")) /
      binning;
  gdouble limit = 0.2 *
      check_patches_get_signal (scene->reference.patches, scene->dark.patches,
          0.75);
  gdouble claimed, best = G_MAXDOUBLE, best_far = G_MAXDOUBLE;
  gint best_x = 0, best_y = 0;

  if (!(left >= 0 && left + window->width <= whole->width && top >= 0 &&
          top + window->height <= whole->height))
    return NOT_MEASURABLE ("The metas do not place the window in the frame.");
  if (!(fabs (check_frame_get (window, "exposure-time") /
                check_frame_get (whole, "exposure-time") -
            1) < 0.03))
    return NOT_MEASURABLE ("The window cannot have the same exposure. Add "
                           "light.");

  claimed = get_misfit (whole, window, left, top, limit);
  for (gint y = -MAX_SHIFT; y <= MAX_SHIFT; y++) {
    for (gint x = -MAX_SHIFT; x <= MAX_SHIFT; x++) {
      gdouble misfit = get_misfit (whole, window, left + x, top + y, limit);

      if (MAX (ABS (x), ABS (y)) == MAX_SHIFT)
        best_far = MIN (best_far, misfit);
      if (misfit < best) {
        best = misfit;
        best_x = x;
        best_y = y;
      }
    }
  }
  if (is_even (scene))
    return NOT_MEASURABLE (NO_DETAIL);
  if (best < 0.8 * claimed && best < best_far)
    return FAIL ("It lies %+d,%+d pixels from where the meta says. The array's "
                 "origin is not where the driver assumes. Correct offset-x and "
                 "offset-y, and please report it.",
        best_x, best_y);
  if (best < 0.8 * claimed || claimed > 0.4 * limit)
    return FAIL ("It shows another part of the scene than the meta says. Use "
                 "the full size and crop downstream, and please report it.");
  if (best_far < 1.25 * claimed + 1e-4)
    return NOT_MEASURABLE (NO_DETAIL);
  return PASS ("%ux%u at %.0f,%.0f lies where the meta says", window->width,
      window->height, check_frame_get (window, "offset-x"),
      check_frame_get (window, "offset-y"));
}

/* About half of the whole frame each way, or NULL. */
static GstStructure *
choose_window (CheckCamera *camera, const CheckFrame *whole)
{
  g_autoptr (GstStructure) any = gst_structure_new_empty ("format");
  g_autoptr (GstCaps) caps = check_camera_query (camera, any, FALSE);
  gint best_width = whole->width, best_height = whole->height;

  for (guint i = 0; i < gst_caps_get_size (caps); i++) {
    GstStructure *s = gst_caps_get_structure (caps, i);
    gint width = 0, height = 0;

    gst_structure_fixate_field_nearest_int (s, "width",
        GST_ROUND_UP_16 (whole->width / 2));
    gst_structure_fixate_field_nearest_int (s, "height",
        GST_ROUND_UP_16 (whole->height / 2));
    gst_structure_get_int (s, "width", &width);
    gst_structure_get_int (s, "height", &height);
    if (MIN (width, height) >= MIN_WINDOW_SIZE && width < best_width &&
        height < best_height) {
      best_width = width;
      best_height = height;
    }
  }
  return best_width == (gint) whole->width
      ? NULL
      : gst_structure_new ("format", "width", G_TYPE_INT, best_width, "height",
            G_TYPE_INT, best_height, NULL);
}

/* Off the centre, where a window that is cut before the flips would differ. */
static void
place_window (CheckCamera *camera, const CheckFrame *whole,
    const GstStructure *format, const gchar *property, const gchar *field)
{
  gint whole_length = 0, length = 0;

  gst_structure_get_int (whole->caps, field, &whole_length);
  gst_structure_get_int (format, field, &length);
  check_camera_set_number (camera, property,
      check_frame_get (whole, property) +
          check_frame_get (whole, "binning") *
              GST_ROUND_DOWN_4 ((whole_length - length) * 3 / 8));
}

/* Whether the frame differs from `earlier` in the middle, where windows lie. */
static gboolean
has_moved (const CheckScene *scene, CheckFrame *frame,
    const CheckPatch *earlier)
{
  gdouble margin = 0.1 *
      check_patches_get_signal (scene->reference.patches, scene->dark.patches,
          0.75);
  CheckPatch patches[CHECK_N_PATCHES];
  guint n_moved = 0;

  check_frame_get_patches (frame, patches);
  for (guint i = 0; i < CHECK_N_PATCHES; i++) {
    guint x = i % CHECK_GRID, y = i / CHECK_GRID;

    n_moved += MIN (x, y) >= CHECK_GRID * 3 / 16 &&
        MAX (x, y) <= CHECK_GRID * 11 / 16 &&
        fabs (patches[i].mean - earlier[i].mean) > margin;
  }
  return n_moved > MAX_MOVED_PATCHES;
}

static CheckResult
try_window (CheckSession *session, CheckFrame *whole,
    const GstStructure *format)
{
  CheckScene *scene = &session->scene;
  g_autoptr (CheckFrame) window = restart (session, format);
  CheckResult result =
      window ? judge_window (scene, whole, window) : CAMERA_FAILED;

  if (window && result.verdict == CHECK_FAIL) {
    CheckShot later;

    check_scene_shoot (scene, scene->reference.exposure_us, 1, 1, &later);
    if (has_moved (scene, window, later.patches) ||
        has_moved (scene, whole, scene->reference.patches)) {
      g_free (result.text);
      result = NOT_MEASURABLE (MOVES);
    }
  }
  check_camera_stop (session->camera);
  return result;
}

static CheckResult
measure_window (CheckSession *session)
{
  CheckCamera *camera = session->camera;
  gdouble asked_x = check_camera_get_number (camera, "offset-x");
  gdouble asked_y = check_camera_get_number (camera, "offset-y");
  g_autoptr (CheckFrame) whole = restart (session, session->format);
  g_autoptr (GstStructure) format = NULL;
  CheckResult result;

  if (!whole)
    return CAMERA_FAILED;
  check_camera_stop (camera);
  if (isnan (check_frame_get (whole, "offset-x") +
          check_frame_get (whole, "offset-y") +
          check_frame_get (whole, "binning")))
    return NOT_MEASURABLE ("The metas have no offsets in this mode.");
  if (!(format = choose_window (camera, whole)))
    return NOT_MEASURABLE ("The source offers no smaller size.");

  place_window (camera, whole, format, "offset-x", "width");
  place_window (camera, whole, format, "offset-y", "height");
  result = try_window (session, whole, format);
  if (result.verdict == CHECK_PASS && session->n_working_flips == 2) {
    g_autofree gchar *unflipped = result.text;
    g_autofree gchar *flipped = NULL;

    set_flip (camera, "hflip", whole, TRUE);
    set_flip (camera, "vflip", whole, TRUE);
    result = try_window (session, whole, format);
    flipped = result.text;
    result = result.verdict == CHECK_PASS
        ? PASS ("%s, flipped or not", unflipped)
        : check_result (result.verdict, "When flipped: %s",
              flipped ? flipped : "");
    set_flip (camera, "hflip", whole, FALSE);
    set_flip (camera, "vflip", whole, FALSE);
  }
  check_camera_set_number (camera, "offset-x", asked_x);
  check_camera_set_number (camera, "offset-y", asked_y);
  return result;
}

/* Something that passes through the window is not there twice alike. */
CheckResult
check_window (CheckSession *session, const gchar *unused)
{
  CheckResult first = measure_window (session), second;
  gboolean is_repeated;

  if (first.verdict != CHECK_FAIL)
    return first;
  second = measure_window (session);
  is_repeated = g_strcmp0 (first.text, second.text) == 0;
  g_free (first.text);
  if (is_repeated)
    return second;
  g_free (second.text);
  return NOT_MEASURABLE (MOVES);
}

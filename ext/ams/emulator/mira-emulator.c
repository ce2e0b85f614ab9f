/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "mira-emulator.h"
#include "habits.h"

#include <sys/eventfd.h>
#include <unistd.h>

#define MAX_WAITING_FRAMES 64
#define MAX_SIZE 4096

typedef struct {
  GstAmsMiraFrame frame;
  guint64 number;
  gint64 triggered_at_us;
} Taken;

struct _GstAmsMiraEmulator {
  GMutex lock;
  GstAmsMiraModel *model;
  GstAmsHabits habits;
  guint64 n_begun;
  Taken waiting[MAX_WAITING_FRAMES]; /* a ring */
  guint first_waiting;
  guint n_waiting;
  gint event_fd;
  gchar *wire;

  /* For the one thread that takes and draws frames. */
  GstAmsOptics *optics;
  gdouble time_s;
  guint16 *counts;
  gsize counts_length;
  guint16 rows[2][MAX_SIZE];
};

/* All emulators, so that an edge reaches those on the same wire. */
G_LOCK_DEFINE_STATIC (wired);
static GList *wired;

GstAmsMiraEmulator *
gst_ams_mira_emulator_new (GstAmsMiraModelNewFunc new_model,
    GstAmsOptions *options, GError **error)
{
  GstAmsMiraEmulator *emulator = g_new0 (GstAmsMiraEmulator, 1);

  g_mutex_init (&emulator->lock);
  emulator->event_fd = eventfd (0, EFD_CLOEXEC | EFD_NONBLOCK);
  emulator->model = new_model (options);
  gst_ams_habits_init (&emulator->habits, options);
  emulator->wire =
      g_strdup (gst_ams_options_get_string (options, "trigger", NULL));
  emulator->optics =
      gst_ams_optics_new (&emulator->model->array, options, error);
  if (!emulator->optics) {
    gst_ams_mira_emulator_free (emulator);
    return NULL;
  }
  G_LOCK (wired);
  wired = g_list_prepend (wired, emulator);
  G_UNLOCK (wired);
  return emulator;
}

void
gst_ams_mira_emulator_free (GstAmsMiraEmulator *emulator)
{
  G_LOCK (wired);
  wired = g_list_remove (wired, emulator);
  G_UNLOCK (wired);
  g_clear_pointer (&emulator->optics, gst_ams_optics_free);
  close (emulator->event_fd);
  g_mutex_clear (&emulator->lock);
  g_free (emulator->model);
  g_free (emulator->wire);
  g_free (emulator->counts);
  g_free (emulator);
}

static gboolean
begin_frame (GstAmsMiraEmulator *emulator, Taken *taken)
{
  GstAmsMiraModel *model = emulator->model;
  gboolean ignored =
      emulator->habits.ignores_triggers && !model->ops->is_free_running (model);

  *taken = (Taken){ .number = emulator->n_begun };
  if (!model->ops->begin_frame (model, &taken->frame) || ignored)
    return FALSE;
  gst_ams_habits_change_frame (&emulator->habits, &model->array, &taken->frame);
  emulator->n_begun++;
  return TRUE;
}

/* A triggered frame is taken with the registers of this moment. */
static void
react (GstAmsMiraEmulator *emulator)
{
  Taken taken;

  if (emulator->model->ops->is_free_running (emulator->model)) {
    eventfd_write (emulator->event_fd, 1);
  } else if (begin_frame (emulator, &taken) &&
      emulator->n_waiting < MAX_WAITING_FRAMES) {
    taken.triggered_at_us = g_get_monotonic_time ();
    emulator->waiting[(emulator->first_waiting + emulator->n_waiting++) %
        MAX_WAITING_FRAMES] = taken;
    eventfd_write (emulator->event_fd, 1);
  }
}

guint8
gst_ams_mira_emulator_read (GstAmsMiraEmulator *emulator, guint16 address)
{
  guint8 value;

  g_mutex_lock (&emulator->lock);
  value = emulator->model->ops->read (emulator->model, address);
  g_mutex_unlock (&emulator->lock);
  return value;
}

void
gst_ams_mira_emulator_write (GstAmsMiraEmulator *emulator, guint16 address,
    guint8 value)
{
  g_mutex_lock (&emulator->lock);
  emulator->model->ops->write (emulator->model, address, value);
  react (emulator);
  g_mutex_unlock (&emulator->lock);
}

void
gst_ams_mira_emulator_set_trigger (GstAmsMiraEmulator *emulator, gboolean level)
{
  gdouble now = (gdouble) g_get_monotonic_time () / G_USEC_PER_SEC;

  G_LOCK (wired);
  for (GList *item = wired; item; item = item->next) {
    GstAmsMiraEmulator *other = item->data;

    if (other != emulator &&
        (!emulator->wire || g_strcmp0 (other->wire, emulator->wire) != 0))
      continue;
    g_mutex_lock (&other->lock);
    other->model->ops->trigger (other->model, level, now);
    react (other);
    g_mutex_unlock (&other->lock);
  }
  G_UNLOCK (wired);
}

/* Wrong registers may ask for any size. */
static void
measure (GstAmsMiraPicture *picture)
{
  GstAmsMiraFrame *frame = &picture->frame;
  guint binning = frame->binned ? 2 : 1;

  frame->width = MIN (frame->width, MAX_SIZE);
  picture->width = frame->width / binning;
  picture->height = 0;
  for (guint i = 0; i < GST_AMS_MIRA_MAX_WINDOWS; i++) {
    frame->windows[i].height = MIN (frame->windows[i].height, MAX_SIZE);
    picture->height += frame->windows[i].height / binning;
  }
}

gboolean
gst_ams_mira_emulator_next (GstAmsMiraEmulator *emulator,
    GstAmsMiraPicture *picture)
{
  gboolean found = TRUE;
  eventfd_t events;
  Taken taken;

  g_mutex_lock (&emulator->lock);
  if (emulator->n_waiting > 0) {
    taken = emulator->waiting[emulator->first_waiting];
    emulator->first_waiting =
        (emulator->first_waiting + 1) % MAX_WAITING_FRAMES;
    emulator->n_waiting--;
  } else {
    eventfd_read (emulator->event_fd, &events);
    found = emulator->model->ops->is_free_running (emulator->model) &&
        begin_frame (emulator, &taken);
  }
  g_mutex_unlock (&emulator->lock);
  if (!found)
    return FALSE;

  *picture = (GstAmsMiraPicture){ .frame = taken.frame,
    .number = taken.number,
    .triggered_at_us = taken.triggered_at_us };
  measure (picture);
  emulator->time_s += taken.frame.period_s;
  return TRUE;
}

static void
draw_row (GstAmsMiraEmulator *emulator, const GstAmsMiraFrame *frame, gint y,
    guint width, guint16 *counts)
{
  const guint16 *upper = emulator->rows[0], *lower = emulator->rows[1];

  if (frame->binned) {
    for (gint i = 0; i < 2; i++)
      gst_ams_optics_draw_row (emulator->optics, frame->x, y + i, frame->width,
          emulator->rows[i]);
    for (guint x = 0; x < width; x++)
      counts[x] = (upper[2 * x] + upper[2 * x + 1] + lower[2 * x] +
                      lower[2 * x + 1] + 2) /
          4;
  } else {
    gst_ams_optics_draw_row (emulator->optics, frame->x, y, width, counts);
  }

  for (guint x = 0; frame->hflip && x < width / 2; x++) {
    guint16 count = counts[x];

    counts[x] = counts[width - 1 - x];
    counts[width - 1 - x] = count;
  }
}

void
gst_ams_mira_emulator_draw (GstAmsMiraEmulator *emulator,
    GstAmsMiraPicture *picture)
{
  const GstAmsMiraFrame *frame = &picture->frame;
  gsize length = MAX ((gsize) picture->width * picture->height, 1);
  guint binning = frame->binned ? 2 : 1;
  guint16 *row;

  if (length > emulator->counts_length) {
    emulator->counts = g_renew (guint16, emulator->counts, length);
    emulator->counts_length = length;
  }
  picture->counts = row = emulator->counts;

  gst_ams_optics_begin_frame (emulator->optics, &frame->shot, picture->number,
      emulator->time_s);
  for (guint i = 0; i < GST_AMS_MIRA_MAX_WINDOWS; i++) {
    guint height = frame->windows[i].height / binning;

    for (guint y = 0; y < height; y++, row += picture->width)
      draw_row (emulator, frame,
          frame->windows[i].y +
              (gint) ((frame->vflip ? height - 1 - y : y) * binning),
          picture->width, row);
  }
  if (emulator->model->ops->process)
    picture->embedded_size = emulator->model->ops->process (frame,
        emulator->counts, picture->width, picture->height, picture->embedded);
  gst_ams_habits_change_counts (&emulator->habits, frame->shot.depth,
      emulator->counts, length);
}

guint64
gst_ams_mira_emulator_count (GstAmsMiraEmulator *emulator)
{
  guint64 count;

  g_mutex_lock (&emulator->lock);
  count = emulator->n_begun;
  g_mutex_unlock (&emulator->lock);
  return count;
}

gboolean
gst_ams_mira_emulator_is_free_running (GstAmsMiraEmulator *emulator)
{
  gboolean running;

  g_mutex_lock (&emulator->lock);
  running = emulator->model->ops->is_free_running (emulator->model);
  g_mutex_unlock (&emulator->lock);
  return running;
}

gint
gst_ams_mira_emulator_get_fd (GstAmsMiraEmulator *emulator)
{
  return emulator->event_fd;
}

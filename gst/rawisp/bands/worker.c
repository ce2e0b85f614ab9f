/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "worker.h"

#include <gst/rawsensor/gstrawrows.h>
#include <string.h>

#define MAX_SLOTS (2 * GST_RAW_MAX_ROWS_AROUND + 1)
#define NO_ROW G_MAXUINT

/* A step at work, with the latest rows of its input. Row y has the slot
 * y % n_slots. The link after the last step holds the output's rows. */
typedef struct {
  GstRawBand band;
  GstRawWorker *worker;
  guint index;

  GstRawRows memory;
  guint n_slots;
  guint slot_y[MAX_SLOTS];
  gconstpointer slot_row[MAX_SLOTS];

  GstRawRows scratch;
  gsize scratch_size;
  guint next_to_inspect;
} Link;

struct _GstRawWorker {
  const GstRawJob *job;
  gboolean has_run;
  guintptr next_input;
  Link links[GST_RAW_MAX_STEPS + 1];
};

GstRawWorker *
gst_raw_worker_new (void)
{
  return g_new0 (GstRawWorker, 1);
}

void
gst_raw_worker_free (GstRawWorker *worker)
{
  for (guint i = 0; i < G_N_ELEMENTS (worker->links); i++) {
    gst_raw_rows_clear (&worker->links[i].memory);
    gst_raw_rows_clear (&worker->links[i].scratch);
  }
  g_free (worker);
}

static gboolean
is_in_place (const GstRawJob *job)
{
  return job->out && job->out->data == job->in->data;
}

/* In place, a finished row must wait until no step reads the old one. */
static guint
count_waiting_rows (const GstRawJob *job)
{
  guint n = 0;

  for (guint i = 0; is_in_place (job) && i < job->n_steps; i++)
    n += job->steps[i].rows_around;
  return n;
}

static gboolean
prepare_scratch (Link *link, gsize size)
{
  if (size != link->scratch_size) {
    link->scratch_size = 0;
    if (!gst_raw_rows_try_reserve (&link->scratch, (size + 1) / 2, 1))
      return FALSE;
    link->scratch_size = size;
    memset (gst_raw_rows_get (&link->scratch, 0), 0, size);
  }
  link->band.scratch = size > 0 ? gst_raw_rows_get (&link->scratch, 0) : NULL;
  return TRUE;
}

static void
move_to_band (Link *link, guint first_row, guint end_row)
{
  link->band.first_row = link->next_to_inspect = first_row;
  link->band.end_row = end_row;
  for (guint slot = 0; slot < link->n_slots; slot++)
    link->slot_y[slot] = NO_ROW;
}

gboolean
gst_raw_worker_prepare (GstRawWorker *worker, const GstRawJob *job)
{
  worker->job = job;
  worker->has_run = FALSE;
  for (guint i = 0; i <= job->n_steps; i++) {
    const GstRawStep *step = i < job->n_steps ? &job->steps[i] : NULL;
    Link *link = &worker->links[i];

    link->band = (GstRawBand){ step ? step->data : NULL };
    link->worker = worker;
    link->index = i;
    link->n_slots =
        1 + (step ? 2 * step->rows_around : count_waiting_rows (job));
    g_assert (link->n_slots <= MAX_SLOTS);
    move_to_band (link, 0, 0);

    if (!gst_raw_rows_try_reserve (&link->memory, (job->row_bytes[i] + 1) / 2,
            link->n_slots) ||
        (step && !prepare_scratch (link, step->scratch_size)))
      return FALSE;
  }
  return TRUE;
}

static gconstpointer make_input_row (Link *link, guint y, gpointer to);

/* Inspects the band's rows above `end` that no later step has asked for. */
static void
inspect_skipped_rows (Link *link, guint end)
{
  const GstRawStep *step = &link->worker->job->steps[link->index];

  for (; link->next_to_inspect < MIN (end, link->band.end_row);
       link->next_to_inspect++)
    step->inspect_row (&link->band, link->next_to_inspect,
        make_input_row (link, link->next_to_inspect,
            gst_raw_rows_get (&link->memory, 0)));
}

static gconstpointer
pass_inspected_row (Link *link, guint y, gpointer to)
{
  const GstRawStep *step = &link->worker->job->steps[link->index];
  gconstpointer row;

  inspect_skipped_rows (link, y);
  row = make_input_row (link, y, to);
  if (y == link->next_to_inspect && y < link->band.end_row) {
    step->inspect_row (&link->band, y, row);
    link->next_to_inspect++;
  }
  return row;
}

/* Returns `to`, the frame's own row, or a row that an earlier link holds. */
static gconstpointer
make_input_row (Link *link, guint y, gpointer to)
{
  const GstRawJob *job = link->worker->job;
  const GstRawStep *step;

  if (link->index == 0) {
    const guint8 *row = gst_raw_frame_row (job->in, y);

    link->worker->next_input = (guintptr) row + job->in->info.stride;
    /* Each load from uncached memory goes to the bus, so make them wide, and
     * make each once. */
    return job->in_is_uncached ? memcpy (to, row, job->row_bytes[0]) : row;
  }
  step = &job->steps[link->index - 1];
  return step->make_row ? step->make_row (&link[-1].band, y, to)
                        : pass_inspected_row (&link[-1], y, to);
}

gconstpointer
gst_raw_band_read_row (GstRawBand *band, guint y)
{
  Link *link = (Link *) band;
  const GstRawJob *job = link->worker->job;
  guint slot = y % link->n_slots;
  gconstpointer row;
  gpointer to;

  if (link->slot_y[slot] == y)
    return link->slot_row[slot];

  to = gst_raw_rows_get (&link->memory, slot);
  row = make_input_row (link, y, to);
  /* An earlier link's row would not outlast the next one. */
  if (link->n_slots > 1 && row != to && row != gst_raw_frame_row (job->in, y))
    row = memcpy (to, row, job->row_bytes[link->index]);
  link->slot_y[slot] = y;
  return link->slot_row[slot] = row;
}

guintptr
gst_raw_band_find_next_input (const GstRawBand *band)
{
  return ((const Link *) band)->worker->next_input;
}

gconstpointer
gst_raw_worker_read_row (GstRawWorker *worker, guint y)
{
  return gst_raw_band_read_row (&worker->links[worker->job->n_steps].band, y);
}

static GstRawBytes
whole_row (const GstRawJob *job)
{
  return (GstRawBytes){ 0, job->row_bytes[job->n_steps] };
}

static void
store_row (const GstRawJob *job, guint y, const guint8 *row, GstRawBytes part)
{
  guint8 *to = gst_raw_frame_row (job->out, y);

  if (row != to)
    memcpy (to + part.offset, row + part.offset, part.size);
}

static void
write_directly (const GstRawJob *job, Link *last)
{
  for (guint y = last->band.first_row; y < last->band.end_row; y++)
    store_row (job, y,
        make_input_row (last, y, gst_raw_frame_row (job->out, y)),
        whole_row (job));
}

/* Makes row y, and returns the part of it that the output lacks. That is less
 * than all where the last step changed little of the output's own row. */
static GstRawBytes
make_output_row (const GstRawJob *job, Link *last, guint y)
{
  GstRawBand *maker = job->n_steps > 0 ? &last[-1].band : &last->band;
  const GstRawBytes whole = whole_row (job);

  maker->changed = whole;
  gst_raw_band_read_row (&last->band, y);
  if (maker->changed.size < whole.size &&
      gst_raw_band_read_row (maker, y) == gst_raw_frame_row (job->out, y))
    return maker->changed;
  return whole;
}

/* Through the last link's slots, so that the output is only written. */
static void
write_by_copying (const GstRawJob *job, Link *last)
{
  GstRawBand *band = &last->band;
  const guint delay = last->n_slots - 1;
  GstRawBytes parts[MAX_SLOTS];

  for (guint y = band->first_row; y < band->end_row + delay; y++) {
    if (y < band->end_row)
      parts[y % last->n_slots] = make_output_row (job, last, y);
    if (y >= band->first_row + delay)
      store_row (job, y - delay, gst_raw_band_read_row (band, y - delay),
          parts[(y - delay) % last->n_slots]);
  }
}

void
gst_raw_worker_run (GstRawWorker *worker, guint first_row, guint end_row)
{
  const GstRawJob *job = worker->job;
  Link *last = &worker->links[job->n_steps];

  for (guint i = 0; i <= job->n_steps; i++)
    move_to_band (&worker->links[i], first_row, end_row);
  for (guint i = 0; i < job->n_steps && !worker->has_run; i++) {
    if (job->steps[i].begin_thread)
      job->steps[i].begin_thread (&worker->links[i].band);
  }
  worker->has_run = TRUE;

  if (job->picture)
    job->steps[job->n_steps - 1].make_picture (&last[-1].band, job->picture);
  else if (job->out && (job->out_is_uncached || last->n_slots > 1))
    write_by_copying (job, last);
  else if (job->out)
    write_directly (job, last);

  for (guint i = job->n_steps; i-- > 0;) {
    if (job->steps[i].inspect_row)
      inspect_skipped_rows (&worker->links[i], G_MAXUINT);
  }
}

void
gst_raw_worker_finish (GstRawWorker *worker)
{
  const GstRawJob *job = worker->job;

  for (guint i = 0; i < job->n_steps && worker->has_run; i++) {
    if (job->steps[i].end_thread)
      job->steps[i].end_thread (&worker->links[i].band);
  }
}

/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "chain.h"
#include "team.h"

#include <gst/rawsensor/gstrawpool.h>
#include <gst/rawsensor/gstrawrows.h>

struct _GstRawChain {
  GstRawFrame in;
  GstRawInfo info; /* of the rows that the last step makes */
  GstRawJob job;
  GstRawChainEffect effect;
  guint n_added_steps;
  guint n_threads;
  gboolean is_ready_to_read;

  /* From gst_raw_chain_read_frame(). */
  GstRawFrame between;
  GstRawRows between_rows;

  GstRawWorker *workers[GST_RAW_MAX_THREADS];
  GstRawTeam *team;
};

GstRawChain *
gst_raw_chain_new (void)
{
  GstRawChain *chain = g_new0 (GstRawChain, 1);

  chain->team = gst_raw_team_new ();
  return chain;
}

void
gst_raw_chain_free (GstRawChain *chain)
{
  gst_raw_chain_end (chain);
  gst_raw_team_free (chain->team);
  for (guint i = 0; i < G_N_ELEMENTS (chain->workers); i++)
    g_clear_pointer (&chain->workers[i], gst_raw_worker_free);
  gst_raw_rows_clear (&chain->between_rows);
  g_free (chain);
}

static void
start_from (GstRawChain *chain, const GstRawFrame *frame)
{
  GstRawJob *job = &chain->job;

  job->in = frame;
  job->in_is_uncached =
      frame->buffer && gst_raw_buffer_may_be_uncached (frame->buffer);
  job->n_steps = 0;
  job->row_bytes[0] = gst_raw_info_row_bytes (&frame->info);
  job->out = NULL;
  job->picture = NULL;
  chain->is_ready_to_read = FALSE;
}

void
gst_raw_chain_begin (GstRawChain *chain, const GstRawFrame *in)
{
  gst_raw_chain_end (chain);
  chain->in = *in;
  chain->info = in->info;
  chain->effect = GST_RAW_CHAIN_IDLE;
  chain->n_added_steps = 0;
  chain->n_threads = 1;
  start_from (chain, &chain->in);
}

void
gst_raw_chain_end (GstRawChain *chain)
{
  gst_raw_frame_unmap (&chain->in);
}

static gconstpointer
widen_row (GstRawBand *band, guint y, gpointer to)
{
  const GstRawInfo *info = band->data;

  gst_raw_kernels ()->correction.widen (to, gst_raw_band_read_row (band, y),
      info->width, 0);
  return to;
}

static gconstpointer
narrow_row (GstRawBand *band, guint y, gpointer to)
{
  const GstRawInfo *info = band->data;

  gst_raw_kernels ()->correction.narrow (to, gst_raw_band_read_row (band, y),
      info->width);
  return to;
}

static void
append (GstRawJob *job, const GstRawStep *step, gsize row_bytes)
{
  g_assert (job->n_steps < GST_RAW_MAX_STEPS);
  job->steps[job->n_steps++] = *step;
  job->row_bytes[job->n_steps] = row_bytes;
}

/* Steps that follow each other share one widening and one narrowing. */
static void
append_between_conversions (GstRawChain *chain, const GstRawStep *step)
{
  const GstRawStep widen = { "widen", &chain->info, .make_row = widen_row };
  const GstRawStep narrow = { "narrow", &chain->info, .make_row = narrow_row };
  GstRawJob *job = &chain->job;
  gsize width = chain->info.width;

  if (job->n_steps > 0 && job->steps[job->n_steps - 1].make_row == narrow_row)
    job->n_steps--;
  else
    append (job, &widen, 2 * width);
  append (job, step, 2 * width);
  append (job, &narrow, width);
}

static GstRawChainEffect
effect_of (const GstRawChain *chain, const GstRawStep *step)
{
  if (step->make_picture)
    return GST_RAW_CHAIN_MAKES_PICTURE;
  if (step->inspect_row)
    return GST_RAW_CHAIN_INSPECTS;
  if (chain->info.packing != chain->in.info.packing ||
      chain->job.in != &chain->in || chain->job.in_is_uncached)
    return GST_RAW_CHAIN_COPIES;
  return GST_RAW_CHAIN_MODIFIES;
}

void
gst_raw_chain_add_step (GstRawChain *chain, const GstRawStep *step,
    const GstRawInfo *out)
{
  if (out)
    chain->info = *out;
  if (step->needs_words && chain->info.packing == GST_RAW_PACKING_8)
    append_between_conversions (chain, step);
  else
    append (&chain->job, step, gst_raw_info_row_bytes (&chain->info));
  chain->effect = MAX (chain->effect, effect_of (chain, step));
  chain->n_added_steps++;
  chain->is_ready_to_read = FALSE;
}

const GstRawInfo *
gst_raw_chain_take_over_unpacking (GstRawChain *chain)
{
  GstRawJob *job = &chain->job;

  if (job->n_steps != 1 || !job->steps[0].only_unpacks ||
      !gst_raw_info_is_packed (&job->in->info))
    return NULL;
  job->n_steps = 0;
  return &job->in->info;
}

void
gst_raw_chain_request_threads (GstRawChain *chain, guint n_threads)
{
  guint most =
      MIN (chain->info.height / GST_RAW_MIN_BAND_ROWS, GST_RAW_MAX_THREADS);
  guint wanted = n_threads > 0 ? n_threads : g_get_num_processors ();

  chain->n_threads = MAX (chain->n_threads, MIN (wanted, most));
}

GstRawChainEffect
gst_raw_chain_get_effect (const GstRawChain *chain)
{
  /* One band would overwrite the rows around another. */
  if (chain->effect == GST_RAW_CHAIN_MODIFIES && chain->n_threads > 1)
    return GST_RAW_CHAIN_COPIES;
  return chain->effect;
}

guint
gst_raw_chain_count_steps (const GstRawChain *chain)
{
  return chain->n_added_steps;
}

static gboolean
map_input (GstRawChain *chain, GError **error)
{
  return chain->in.data || gst_raw_frame_map (&chain->in, GST_MAP_READ, error);
}

static gboolean
fail_for_memory (const GstRawChain *chain, GError **error)
{
  g_propagate_error (error,
      gst_raw_pool_error_new (chain->info.width, chain->info.height));
  return FALSE;
}

static gboolean
prepare_workers (GstRawChain *chain, guint n_workers, GError **error)
{
  if (!map_input (chain, error))
    return FALSE;
  for (guint i = 0; i < n_workers; i++) {
    if (!chain->workers[i])
      chain->workers[i] = gst_raw_worker_new ();
    if (!gst_raw_worker_prepare (chain->workers[i], &chain->job))
      return fail_for_memory (chain, error);
  }
  return TRUE;
}

gconstpointer
gst_raw_chain_read_row (GstRawChain *chain, guint y, GError **error)
{
  if (!chain->is_ready_to_read && !prepare_workers (chain, 1, error))
    return NULL;
  chain->is_ready_to_read = TRUE;
  return gst_raw_worker_read_row (chain->workers[0], y);
}

static gboolean
run (GstRawChain *chain, GError **error)
{
  if (!prepare_workers (chain, chain->n_threads, error) ||
      !gst_raw_team_run (chain->team, chain->workers, chain->n_threads,
          chain->info.height, error))
    return FALSE;
  for (guint i = 0; i < chain->n_threads; i++)
    gst_raw_worker_finish (chain->workers[i]);
  return TRUE;
}

gboolean
gst_raw_chain_run_to_frame (GstRawChain *chain, GstRawFrame *out,
    GError **error)
{
  chain->job.out = out;
  chain->job.out_is_uncached =
      out->buffer && gst_raw_buffer_may_be_uncached (out->buffer);
  return run (chain, error);
}

gboolean
gst_raw_chain_run_to_picture (GstRawChain *chain, GstVideoFrame *out,
    GError **error)
{
  chain->job.picture = out;
  return run (chain, error);
}

gboolean
gst_raw_chain_run_in_place (GstRawChain *chain, GError **error)
{
  if (chain->effect == GST_RAW_CHAIN_INSPECTS)
    return run (chain, error);

  gst_raw_frame_unmap (&chain->in);
  return gst_raw_frame_map (&chain->in, GST_MAP_READWRITE, error) &&
      gst_raw_chain_run_to_frame (chain, &chain->in, error);
}

const GstRawFrame *
gst_raw_chain_read_frame (GstRawChain *chain, GError **error)
{
  GstRawFrame *between = &chain->between;

  if (chain->job.n_steps == 0 && !chain->job.in_is_uncached)
    return map_input (chain, error) ? chain->job.in : NULL;

  /* A second time, the steps would overwrite their own input. */
  g_assert (chain->job.in != between);
  if (!gst_raw_rows_try_reserve (&chain->between_rows,
          (gst_raw_info_row_bytes (&chain->info) + 1) / 2,
          chain->info.height)) {
    fail_for_memory (chain, error);
    return NULL;
  }
  *between = (GstRawFrame){ .info = chain->info,
    .data = (guint8 *) gst_raw_rows_get (&chain->between_rows, 0) };
  between->info.stride = chain->between_rows.stride;
  if (!gst_raw_chain_run_to_frame (chain, between, error))
    return NULL;
  start_from (chain, between);
  chain->effect = GST_RAW_CHAIN_COPIES;
  return between;
}

gchar *
gst_raw_chain_to_string (const GstRawChain *chain)
{
  const GstRawJob *job = &chain->job;
  GString *text = g_string_new (NULL);

  if (job->in != &chain->in)
    g_string_append (text, "a first pass, ");
  if (job->in_is_uncached)
    g_string_append (text, "copy from device memory, ");
  for (guint i = 0; i < job->n_steps; i++)
    g_string_append_printf (text, "%s, ", job->steps[i].name);
  g_string_append_printf (text, "%s%u thread(s)",
      job->n_steps > 0 ? "" : "no step, ", chain->n_threads);
  return g_string_free (text, FALSE);
}

/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "gstrawstage.h"

#include <gst/base/gstbasetransform.h>
#include <gst/rawsensor/gstrawerror.h>

typedef struct {
  GParamSpec *pspec;
  guint id;
  GValue before;
  GValue after;
} Change;

typedef struct {
  gboolean is_optional;

  GRecMutex lock;
  gboolean is_started;
  gboolean has_frame;
  gboolean has_passed_a_frame;
  gboolean is_unsuited; /* to the last frame */
  gboolean has_planned;
  GstRawFrame last_frame; /* without pixels or buffer */
  GPtrArray *early_changes; /* since the start, while no frame has come */
  GSList *warnings;
} GstRawStagePrivate;

G_DEFINE_ABSTRACT_TYPE_WITH_PRIVATE (GstRawStage, gst_raw_stage,
    GST_TYPE_OBJECT);

static GstRawStagePrivate *
get_private (GstRawStage *stage)
{
  return gst_raw_stage_get_instance_private (stage);
}

static GstRawStageClass *
lock (GstRawStage *stage)
{
  g_rec_mutex_lock (&get_private (stage)->lock);
  return GST_RAW_STAGE_GET_CLASS (stage);
}

/* A handler of the warnings may well set a property, so they wait for this. */
static void
unlock (GstRawStage *stage)
{
  GstRawStagePrivate *priv = get_private (stage);
  GSList *warnings = g_steal_pointer (&priv->warnings);
  g_autoptr (GstObject) element = NULL;

  g_rec_mutex_unlock (&priv->lock);
  if (warnings)
    element = gst_object_get_parent (GST_OBJECT (stage));
  for (; warnings; warnings = g_slist_delete_link (warnings, warnings)) {
    if (element)
      GST_RAW_POST_WARNING (element, warnings->data);
    else
      g_error_free (warnings->data);
  }
}

void
gst_raw_stage_warn (GstRawStage *stage, GError *warning)
{
  GstRawStagePrivate *priv = get_private (stage);

  priv->warnings = g_slist_append (priv->warnings, warning);
}

gboolean
gst_raw_stage_is_optional (GstRawStage *stage)
{
  return get_private (stage)->is_optional;
}

void
gst_raw_stage_reconfigure (GstRawStage *stage)
{
  g_autoptr (GstObject) element = gst_object_get_parent (GST_OBJECT (stage));

  if (element)
    gst_base_transform_reconfigure_src (GST_BASE_TRANSFORM (element));
}

static const GstRawFrame *
get_last_frame (GstRawStage *stage)
{
  GstRawStagePrivate *priv = get_private (stage);

  return priv->has_frame ? &priv->last_frame : NULL;
}

static gboolean
check (GstRawStage *stage, const GstRawFrame *frame, GError **error)
{
  GstRawStageClass *klass = GST_RAW_STAGE_GET_CLASS (stage);

  return !klass->check || klass->check (stage, frame, error);
}

static gboolean
commit (GstRawStage *stage, guint id, const GstRawFrame *frame, GError **error)
{
  GstRawStageClass *klass = GST_RAW_STAGE_GET_CLASS (stage);

  return !klass->commit || klass->commit (stage, id, frame, error);
}

static void
change_free (gpointer data)
{
  Change *change = data;

  g_value_unset (&change->before);
  g_value_unset (&change->after);
  g_free (change);
}

/* Returns NULL if the value is refused. */
static Change *
try_change (GstRawStage *stage, guint id, const GValue *value,
    GParamSpec *pspec)
{
  GstRawStageClass *klass = GST_RAW_STAGE_GET_CLASS (stage);
  Change *change = g_new0 (Change, 1);
  const GstRawFrame *frame = get_last_frame (stage);
  /* Where several values no longer suit the frames, no one change cures that.
   */
  const GstRawFrame *suited = check (stage, frame, NULL) ? frame : NULL;
  GError *error = NULL;

  change->pspec = pspec;
  change->id = id;
  g_value_copy (value, g_value_init (&change->after, pspec->value_type));
  klass->get_property (stage, id,
      g_value_init (&change->before, pspec->value_type));

  klass->set_property (stage, id, value);
  if (check (stage, suited, &error) && commit (stage, id, frame, &error))
    return change;

  klass->set_property (stage, id, &change->before);
  g_prefix_error (&error, "%s keeps its last value. ", pspec->name);
  gst_raw_stage_warn (stage, error);
  change_free (change);
  return NULL;
}

void
gst_raw_stage_set_property (GstRawStage *stage, guint id, const GValue *value,
    GParamSpec *pspec)
{
  GstRawStagePrivate *priv = get_private (stage);
  GstRawStageClass *klass = lock (stage);
  Change *change = NULL;

  if (priv->is_started)
    change = try_change (stage, id, value, pspec);
  else
    klass->set_property (stage, id, value);

  if (change && !priv->has_frame)
    g_ptr_array_add (priv->early_changes, change);
  else if (change)
    change_free (change);
  unlock (stage);
}

void
gst_raw_stage_get_property (GstRawStage *stage, guint id, GValue *value)
{
  lock (stage)->get_property (stage, id, value);
  unlock (stage);
}

static gboolean
suit_first_frame (GstRawStage *stage, const GPtrArray *changes)
{
  gboolean ok = check (stage, get_last_frame (stage), NULL);

  for (guint i = 0; ok && i < changes->len; i++)
    ok = commit (stage, ((Change *) changes->pdata[i])->id,
        get_last_frame (stage), NULL);
  return ok;
}

/* Changes that came while playing, but before any frame, are judged now. */
static void
judge_early_changes (GstRawStage *stage)
{
  GPtrArray *changes = get_private (stage)->early_changes;

  if (changes->len > 0 && !suit_first_frame (stage, changes)) {
    for (guint i = changes->len; i-- > 0;) {
      const Change *change = changes->pdata[i];

      GST_RAW_STAGE_GET_CLASS (stage)->set_property (stage, change->id,
          &change->before);
      commit (stage, change->id, NULL, NULL);
    }
    for (guint i = 0; i < changes->len; i++) {
      const Change *change = changes->pdata[i];
      Change *again =
          try_change (stage, change->id, &change->after, change->pspec);

      g_clear_pointer (&again, change_free);
    }
  }
  g_ptr_array_set_size (changes, 0);
}

static void
note_frame (GstRawStage *stage, const GstRawFrame *frame)
{
  GstRawStagePrivate *priv = get_private (stage);

  priv->last_frame.info = frame->info;
  priv->last_frame.sensor = frame->sensor;
  if (!priv->has_frame) {
    priv->has_frame = TRUE;
    judge_early_changes (stage);
  }
}

gboolean
gst_raw_stage_plan (GstRawStage *stage, GstRawFrame *frame, GstRawChain *chain,
    GError **error)
{
  GstRawStageClass *klass = lock (stage);
  GstRawStagePrivate *priv = get_private (stage);
  gboolean can_be_skipped = !klass->transform_caps;
  gboolean was_unsuited = priv->is_unsuited, ok;
  g_autoptr (GError) cause = NULL;

  note_frame (stage, frame);
  priv->has_planned =
      check (stage, frame, &cause) && klass->plan (stage, frame, chain, &cause);
  priv->is_unsuited = !priv->has_planned;

  /* Tuning an earlier element, as by moving the source's window, must not end
   * the stream. */
  ok = priv->has_planned || priv->has_passed_a_frame;
  if (!ok) {
    g_propagate_error (error, g_steal_pointer (&cause));
  } else if (priv->is_unsuited && !was_unsuited) {
    g_prefix_error (&cause, "The frames have changed%s. ",
        can_be_skipped ? ", and now skip this step" : "");
    gst_raw_stage_warn (stage, g_steal_pointer (&cause));
  }
  if (ok && !priv->has_planned && !can_be_skipped)
    ok = priv->has_planned = klass->plan (stage, frame, chain, error);
  priv->has_passed_a_frame |= ok;
  unlock (stage);
  return ok;
}

void
gst_raw_stage_skip (GstRawStage *stage, const GstRawFrame *frame)
{
  lock (stage);
  note_frame (stage, frame);
  get_private (stage)->has_passed_a_frame = TRUE;
  get_private (stage)->has_planned = FALSE;
  unlock (stage);
}

gboolean
gst_raw_stage_suits_last_frame (GstRawStage *stage, GError **error)
{
  gboolean ok;

  lock (stage);
  ok = !get_private (stage)->is_started ||
      (check (stage, get_last_frame (stage), error) &&
          commit (stage, GST_RAW_STAGE_ALL_PROPERTIES, get_last_frame (stage),
              error));
  unlock (stage);
  return ok;
}

void
gst_raw_stage_finish (GstRawStage *stage, GstBuffer *out)
{
  GstRawStageClass *klass = GST_RAW_STAGE_GET_CLASS (stage);

  if (klass->finish && get_private (stage)->has_planned)
    klass->finish (stage, out);
}

void
gst_raw_stage_reset (GstRawStage *stage)
{
  GstRawStageClass *klass = lock (stage);

  if (klass->reset)
    klass->reset (stage);
  unlock (stage);
}

gboolean
gst_raw_stage_start (GstRawStage *stage, GError **error)
{
  gboolean ok;

  gst_raw_stage_reset (stage);
  lock (stage);
  ok = commit (stage, GST_RAW_STAGE_ALL_PROPERTIES, NULL, error);
  get_private (stage)->is_started = ok;
  unlock (stage);
  return ok;
}

void
gst_raw_stage_stop (GstRawStage *stage)
{
  GstRawStagePrivate *priv = get_private (stage);
  GstRawStageClass *klass = lock (stage);

  if (klass->stop)
    klass->stop (stage);
  priv->is_started = priv->has_frame = FALSE;
  priv->has_passed_a_frame = priv->is_unsuited = FALSE;
  g_ptr_array_set_size (priv->early_changes, 0);
  unlock (stage);
}

GstCaps *
gst_raw_stage_transform_caps (GstRawStage *stage, GstPadDirection direction,
    GstCaps *caps)
{
  GstCaps *other;

  if (!GST_RAW_STAGE_GET_CLASS (stage)->transform_caps)
    return caps;
  other = lock (stage)->transform_caps (stage, direction, caps);
  unlock (stage);
  gst_caps_unref (caps);
  return other;
}

GstCaps *
gst_raw_stage_fixate_caps (GstRawStage *stage, const GstRawInfo *in,
    GstCaps *out)
{
  GstRawStageClass *klass = lock (stage);

  if (klass->fixate_caps)
    out = klass->fixate_caps (stage, in, out);
  unlock (stage);
  return out;
}

void
gst_raw_stage_set_caps (GstRawStage *stage, GstRawInfo *in, const GstCaps *out)
{
  GstRawStageClass *klass = lock (stage);

  if (klass->set_caps)
    klass->set_caps (stage, in, out);
  unlock (stage);
}

GstRawStage *
gst_raw_stage_new (GType type, const gchar *name, GstElement *parent,
    gboolean is_optional)
{
  GstRawStage *stage = g_object_new (type, "name", name, NULL);

  get_private (stage)->is_optional = is_optional;
  gst_object_set_parent (GST_OBJECT (stage), GST_OBJECT (parent));
  return stage;
}

static void
set_own_property (GObject *object, guint id, const GValue *value,
    GParamSpec *pspec)
{
  gst_raw_stage_set_property (GST_RAW_STAGE (object), id, value, pspec);
}

static void
get_own_property (GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  gst_raw_stage_get_property (GST_RAW_STAGE (object), id, value);
}

void
gst_raw_stage_class_install_properties (GstRawStageClass *klass)
{
  G_OBJECT_CLASS (klass)->set_property = set_own_property;
  G_OBJECT_CLASS (klass)->get_property = get_own_property;
  klass->install_properties (G_OBJECT_CLASS (klass));
}

static void
gst_raw_stage_finalize (GObject *object)
{
  GstRawStagePrivate *priv = get_private (GST_RAW_STAGE (object));

  g_ptr_array_unref (priv->early_changes);
  g_rec_mutex_clear (&priv->lock);
  G_OBJECT_CLASS (gst_raw_stage_parent_class)->finalize (object);
}

static void
gst_raw_stage_class_init (GstRawStageClass *klass)
{
  G_OBJECT_CLASS (klass)->finalize = gst_raw_stage_finalize;
}

static void
gst_raw_stage_init (GstRawStage *stage)
{
  GstRawStagePrivate *priv = get_private (stage);

  g_rec_mutex_init (&priv->lock);
  priv->early_changes = g_ptr_array_new_with_free_func (change_free);
}

/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A stage has the properties of one correction, and for each frame adds the
 * steps that do it to a chain. rawblc is an element with one stage; rawisp has
 * several.
 *
 * The base class locks the stage around every function of the class but
 * finish(), so a stage does no locking. The steps run unlocked: they use only
 * what plan() has prepared for them. */

#pragma once

#include "bands/chain.h"

G_BEGIN_DECLS

#define GST_TYPE_RAW_STAGE (gst_raw_stage_get_type ())
G_DECLARE_DERIVABLE_TYPE (GstRawStage, gst_raw_stage, GST, RAW_STAGE, GstObject)

#define GST_RAW_STAGE_ALL_PROPERTIES 0

/* Only the properties and plan() are required. */
struct _GstRawStageClass {
  GstObjectClass parent_class;

  /* Called for the stage's class, and for that of its one-stage element. */
  void (*install_properties) (GObjectClass *klass);
  void (*set_property) (GstRawStage *stage, guint id, const GValue *value);
  void (*get_property) (GstRawStage *stage, guint id, GValue *value);

  /* Whether the properties are possible, and suit `in`, which has no pixels
   * and is NULL before the first frame. It follows each change while streaming,
   * where failure is a warning, and the old value is put back.
   *
   * It also precedes each plan(). For the first frame, failure of either is an
   * error. Later it is a warning, and the frame skips the stage; one that
   * changes the format cannot be skipped, so its plan() must then make do. */
  gboolean (*check) (GstRawStage *stage, const GstRawFrame *in, GError **error);

  /* Puts property `id` into effect, as by reading its file: at the start, and
   * after a change that check() has passed. A failure changes nothing. */
  gboolean (*commit) (GstRawStage *stage, guint id, const GstRawFrame *in,
      GError **error);

  /* Forgets the frames so far: at the start, for a new stream, after a seek. */
  void (*reset) (GstRawStage *stage);
  /* Frees what streaming needed. */
  void (*stop) (GstRawStage *stage);

  /* For a stage that changes the format. As in GstBaseTransform, but without a
   * filter. In the last two the input's caps are the element's, which may be
   * packed. set_caps() may change the input's stride. */
  GstCaps *(*transform_caps) (GstRawStage *stage, GstPadDirection direction,
      GstCaps *caps);
  GstCaps *(
      *fixate_caps) (GstRawStage *stage, const GstRawInfo *in, GstCaps *out);
  void (*set_caps) (GstRawStage *stage, GstRawInfo *in, const GstCaps *out);

  /* Adds this frame's steps, or none if there is nothing to do. `frame` has no
   * pixels: its info and sensor describe the stage's input, and are changed to
   * describe its output. Its buffer is the element's input. */
  gboolean (*plan) (GstRawStage *stage, GstRawFrame *frame, GstRawChain *chain,
      GError **error);

  /* After the steps have run. `out` is writable if the stage added a step. */
  void (*finish) (GstRawStage *stage, GstBuffer *out);
};

/* For stages. */

/* The last call of class_init(). */
void gst_raw_stage_class_install_properties (GstRawStageClass *klass);

/* Takes `warning`, and has the element post it once the stage is unlocked. */
void gst_raw_stage_warn (GstRawStage *stage, GError *warning);

/* Whether it is one of several, so that having nothing to do is no mistake. */
gboolean gst_raw_stage_is_optional (GstRawStage *stage);

/* Has the element choose its output's caps again. */
void gst_raw_stage_reconfigure (GstRawStage *stage);

/* For the element, which is the stage's parent. */

GstRawStage *gst_raw_stage_new (GType type, const gchar *name,
    GstElement *parent, gboolean is_optional);

void gst_raw_stage_set_property (GstRawStage *stage, guint id,
    const GValue *value, GParamSpec *pspec);
void gst_raw_stage_get_property (GstRawStage *stage, guint id, GValue *value);

gboolean gst_raw_stage_start (GstRawStage *stage, GError **error);
void gst_raw_stage_stop (GstRawStage *stage);
void gst_raw_stage_reset (GstRawStage *stage);

/* The first two take their caps. */
GstCaps *gst_raw_stage_transform_caps (GstRawStage *stage,
    GstPadDirection direction, GstCaps *caps);
GstCaps *gst_raw_stage_fixate_caps (GstRawStage *stage, const GstRawInfo *in,
    GstCaps *out);
void gst_raw_stage_set_caps (GstRawStage *stage, GstRawInfo *in,
    const GstCaps *out);

gboolean gst_raw_stage_plan (GstRawStage *stage, GstRawFrame *frame,
    GstRawChain *chain, GError **error);
void gst_raw_stage_finish (GstRawStage *stage, GstBuffer *out);

/* In place of planning, for a stage that is switched off. */
void gst_raw_stage_skip (GstRawStage *stage, const GstRawFrame *frame);

/* Whether it could be switched on for frames like the last. */
gboolean gst_raw_stage_suits_last_frame (GstRawStage *stage, GError **error);

G_END_DECLS

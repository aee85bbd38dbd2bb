<!-- Our page in one of Apostrophe's modals. Apostrophe compiles this file with its own admin UI. -->
<template>
  <AposModal
    :modal="modal"
    modal-title="themeScss:title"
    @esc="close"
    @inactive="modal.active = false"
    @show-modal="modal.showModal = true"
  >
    <template #secondaryControls>
      <AposButton type="default" label="apostrophe:close" @click="close" />
    </template>
    <template #localeDisplay><span /></template>
    <template #main>
      <iframe ref="frame" class="theme-scss-frame" :src="address" :title="$t('themeScss:title')" tabindex="0" />
    </template>
  </AposModal>
</template>

<script>
const stylesheetsOf = (page) =>
  Array.from(page.querySelectorAll('link[rel="stylesheet"]'), (link) => link.getAttribute('href'));

/** Reloads the page behind the modal if the server now links other CSS. */
async function showNewStyles() {
  const html = await (await fetch(location.href, { cache: 'no-store' })).text();
  const shown = stylesheetsOf(document);
  const current = stylesheetsOf(new DOMParser().parseFromString(html, 'text/html'));
  if (current.some((href) => !shown.includes(href))) location.reload();
}

export default {
  name: 'ThemeScssModal',
  props: { url: { type: String, required: true } },
  data: () => ({ modal: { active: false, showModal: false, type: 'slide', width: 'two-thirds' } }),
  computed: {
    address() {
      const { adminLocale, locale } = apos.i18n;
      return `${this.url}?lang=${encodeURIComponent(adminLocale || locale)}`;
    },
  },
  mounted() {
    this.modal.active = true;
  },
  methods: {
    async close() {
      // A frame that is removed gets no `beforeunload`, which our page cancels while it has unsaved changes.
      const isSaved = this.$refs.frame.contentWindow.dispatchEvent(new Event('beforeunload', { cancelable: true }));
      const mayClose =
        isSaved ||
        (await apos.confirm({
          heading: 'apostrophe:unsavedChanges',
          description: 'apostrophe:discardChangesPrompt',
          negativeLabel: 'apostrophe:resumeEditing',
          affirmativeLabel: 'apostrophe:discardChanges',
        }));
      if (!mayClose) return;
      this.modal.showModal = false;
      await showNewStyles();
    },
  },
};
</script>

<style scoped>
.theme-scss-frame {
  width: 100%;
  height: 100%;
  border: 0;
}
</style>

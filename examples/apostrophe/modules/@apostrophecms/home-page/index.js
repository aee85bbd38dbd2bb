module.exports = {
  fields: {
    add: {
      main: { type: 'area', options: { widgets: { '@apostrophecms/rich-text': {} } } },
    },
  },
};

export default ({ refs }) => refs.more.addEventListener('click', () => refs.more.textContent++);
export const icecubeStyles = { hash: "540e79af0155", css: "[data-icecube=\"Counter\"] button{color:teal}" };

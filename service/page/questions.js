// A task's questions, and the request that their answers make.

import { field } from "./controls.js";
import { h } from "./dom.js";
import { isWithin } from "./schema.js";
import { uploadField } from "./upload.js";

export class Questions {
  constructor(task) {
    this.task = task;
    this.answers = Object.fromEntries(task.questions.map((each) => [each.name, structuredClone(each.usual)]));
  }

  /** Those that the answers so far call for. */
  asked() {
    return this.task.questions.filter((each) => each.when?.(this.answers) ?? true);
  }

  request() {
    const answers = Object.fromEntries(this.asked().map(({ name }) => [name, this.answers[name]]));
    // Whatever was left blank drops out.
    return JSON.parse(JSON.stringify(this.task.request(answers)));
  }

  /** `{question, detail}` for each answer of which no request can be made. */
  faults() {
    const fault = (question) => {
      const answer = this.answers[question.name];
      if (question.upload) return !answer && question.needed;
      if (answer === undefined) return !question.blank && "This needs an answer.";
      const isNumeric = !question.options && (!question.schema || question.schema.items);
      return isNumeric && ![answer].flat().every(Number.isFinite) && `This must be a number${question.unit ? `, in ${question.unit}` : ""}.`;
    };
    return this.asked().map((question) => ({ question, detail: fault(question) })).filter((each) => each.detail);
  }

  /** The question that sets the field at a pointer, or the nearest part that holds it. */
  about(pointer) {
    const own = pointer.replace(/^\/base/, "");
    const closeness = ({ fields = [] }) => Math.max(0, ...fields.filter((each) => isWithin(own, each)).map((each) => each.length));
    return this.asked().filter(closeness).toSorted((a, b) => closeness(a) - closeness(b)).pop();
  }

  /** `redraw(id)` builds them again, and moves the focus there. */
  elements(redraw) {
    const { answers } = this;
    return this.asked().map((question) => {
      const { name, title, unit, options, blank, about } = question;
      const id = `ask-${name}`;
      const caption = about && h("p.caption", { id: `${id}:about` }, about);
      const set = (given, summary) => {
        Object.assign(answers, { [name]: given }, summary && question.tells?.(summary));
        if (options) redraw(id);
      };
      const schema = {
        ...(options ? { enum: options.map(([value]) => value), labels: options.map(([, label]) => label) } : (question.schema ?? { type: "number" })),
        title,
        "x-unit": unit,
        default: blank instanceof Function ? blank(answers) : blank,
      };
      const element = question.upload
        ? uploadField(question.upload, { value: answers[name], set, redraw: () => redraw(id) }, id, caption)
        : field(schema, answers[name], set, id, { caption });
      Object.assign(element.dataset, { question: name });
      return element;
    });
  }
}

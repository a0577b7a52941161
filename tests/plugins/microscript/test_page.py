"""The widgets, as HTTP shows them."""
from scripts import ScriptTest


class PageTest(ScriptTest):
    def test_widgets_show_present_values_and_change_their_targets(self):
        self.passes("""
            limit = 5; pressed = 0;
            wpage("Pump <1>"); wswitch(out(1), "Run"); wbutton(pressed, "Reset"); wline();
            winput(limit, "Limit"); wlamp(out(1), "Running"); woutput(limit / 2, "Half");""", """
            packs: {microscript: {out: {1: 17}}}
            steps:
              - at: 1s
                request: "/?m=1"
                expect: {response: ["Pump &#60;1&#62;", "data-id='w1.p' aria-pressed=false", Reset, "</div><div",
                                    "value='5'", Running, " off<", "<output>2<"]}
              - request: "/?m=1&sv=w1.p_1&sv=w2.p_1&sv=w4.p_5.0"
                expect: {pin: {17: high}, variable: {pressed: 1}}
              - {request: "/?m=1", expect: {response: [aria-pressed=true, " on<", "<output>2.5<"]}}
              - request: "/?m=1&sv=w4.p_x&sv=w4.other_9&sv=w6.p_9&sv=w4.p"
                expect: {response: "<output>2.5<", variable: {limit: 5}}""")

    def test_a_title_starts_the_page_anew(self):
        self.passes("""
            n = 0; wpage("First"); winput(n, "Old");
            every(1000) { wpage("Second"); for (i = 0; i < 3; i = i + 1) { woutput(n + 1, "New"); } }""", """
            steps:
              - {at: 500ms, request: "/?m=1", expect: {response: [First, Old]}}
              - at: 3500ms
                request: "/?m=1&sv=w1.p_7"
                expect:
                  response: "Second</h3><label class=widget style='flex:1 1 130px'><span>New</span><output>1</output>\\
                             </label></div>"
                  variable: {n: 0}""")

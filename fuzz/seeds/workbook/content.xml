<table:table table:name="a">
<table:table-row table:number-rows-repeated="1"><table:table-cell office:value-type="string"><text:p>km</text:p></table:table-cell><table:table-cell office:value-type="string"><text:p>A</text:p></table:table-cell><table:table-cell office:value-type="string"><text:p>B</text:p></table:table-cell></table:table-row>
<table:table-row table:number-rows-repeated="1"><table:table-cell office:value-type="string"><text:p>A</text:p></table:table-cell><table:table-cell office:value-type="float" office:value="0"/><table:table-cell office:value-type="float" office:value="1.5"/></table:table-row>
<table:table-row table:number-rows-repeated="1"><table:table-cell office:value-type="string"><text:p>B</text:p></table:table-cell><table:table-cell office:value-type="float" office:value="2"/><table:table-cell office:value-type="float" office:value="0"/></table:table-row>
</table:table>
<table:table table:name="b">
<table:table-row table:number-rows-repeated="1"><table:table-cell office:value-type="string"><text:p>stop</text:p></table:table-cell><table:table-cell office:value-type="string"><text:p>kg</text:p></table:table-cell><table:table-cell office:value-type="string"><text:p>travel time</text:p></table:table-cell></table:table-row>
<table:table-row table:number-rows-repeated="1"><table:table-cell office:value-type="string"><text:p>B</text:p></table:table-cell><table:table-cell office:value-type="float" office:value="3"/><table:table-cell office:time-value="PT8H30M"/></table:table-row>
</table:table>
